import { LenserError } from "@lenser/contract";

/** Aborted by Ctrl-C, SIGTERM or a closed terminal, so that a command can stop cleanly. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let firstAt: number | undefined;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => {
      // npm passes on the Ctrl-C that the terminal has already sent, so only a later one means "now".
      firstAt ??= Date.now();
      if (Date.now() - firstAt > 1000) process.exit(2);
      controller.abort(new LenserError("Interrupted"));
    });
  }
  return controller.signal;
}

export function untilAborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve();
    signal.addEventListener("abort", () => resolve());
  });
}
