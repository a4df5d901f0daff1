import { setTimeout as sleep } from "node:timers/promises";
import { isFinished, LenserError, messageOf, type Run } from "@lenser/contract";
import { say, warn } from "../console.ts";
import type { Session } from "../session.ts";
import { clearProgress, showProgress } from "./progress.ts";

const CHECK_MS = 2000;
const GIVE_UP_MS = 60_000;
const SETTLE = { pollMs: 250, limitMs: 3000 };
const ADVICE = {
  worker: "Start one with `lenser worker`, or use `lenser serve` without --no-worker.",
  runner: "Start `lenser serve` in the project that declares its local target or scorer.",
};

/** Waits for runs to finish. When the command is interrupted or out of time, they end with what they have. */
export async function followRuns(session: Session, runIds: string[], label: string): Promise<Run[]> {
  const { lenser, signal } = session;
  const latest = new Map<string, Run>();
  const checkHelp = helpWatch(session);
  const failed = new AbortController();

  function onProgress(run: Run): Promise<void> {
    const runs = [...latest.set(run.id, run).values()];
    const sum = (figure: (each: Run) => number): number => runs.reduce((total, each) => total + figure(each), 0);
    showProgress(
      label,
      sum((each) => each.result_count),
      sum((each) => each.case_count * each.iterations),
    );
    return checkHelp(runs);
  }

  try {
    await session.ensureWorker();
    const { targets, scorers } = session.declarations;
    if (targets.size + scorers.size > 0) session.runner.expectCalls();
    const wait = { signal: AbortSignal.any([signal, failed.signal]), onProgress };
    return await Promise.all(runIds.map((id) => lenser.runs.wait(id, wait)));
  } catch (error) {
    failed.abort();
    clearProgress();
    // The error at hand says more than one from stopping would.
    const runs = await stopRuns(session, runIds).catch(() => undefined);
    if (!runs || !signal.aborted) throw error;
    const advice = runs.some(({ output_set_id, rescored_run_id }) => !output_set_id && !rescored_run_id)
      ? " The answers so far are kept, and --resume asks only for the rest."
      : "";
    say(`${messageOf(signal.reason)}.${advice}`);
    return runs;
  } finally {
    clearProgress();
  }
}

/** Lets the answers that have come in be scored, and then cancels. */
export async function stopRuns({ lenser, runner, signal }: Session, runIds: string[]): Promise<Run[]> {
  const getAll = (): Promise<Run[]> => Promise.all(runIds.map((id) => lenser.runs.get(id)));
  if (signal.aborted && runner.hasAnswered) {
    await runner.finishUp();
    const deadline = Date.now() + SETTLE.limitMs;
    for (let [before, now] = ["", "?"]; before !== now && Date.now() < deadline; ) {
      await sleep(SETTLE.pollMs);
      [before, now] = [now, (await getAll()).map(({ result_count }) => result_count).join()];
    }
  }
  const cancel = (run: Run): Promise<Run> => lenser.runs.cancel(run.id).catch(() => lenser.runs.get(run.id));
  return Promise.all((await getAll()).map((run) => (isFinished(run) ? run : cancel(run))));
}

/** Says when the runs wait for a worker or a runner that is not there, and in the end gives up. */
function helpWatch(session: Session): (runs: Run[]) => Promise<void> {
  let checkedAt = Date.now();
  let seenAt = checkedAt;
  return async (runs) => {
    if (Date.now() - checkedAt < CHECK_MS) return;
    checkedAt = Date.now();
    await session.ensureWorker();
    const hasWorker = (await session.lenser.workers.status()).workers > 0;
    if (hasWorker && !runs.some(({ awaits_runner }) => awaits_runner)) {
      seenAt = checkedAt;
      return;
    }
    const missing = hasWorker ? "runner" : "worker";
    if (checkedAt - seenAt > GIVE_UP_MS) throw new LenserError(`No ${missing} came in a minute. ${ADVICE[missing]}`);
    clearProgress();
    warn(`The run is waiting, and no ${missing} is alive. ${ADVICE[missing]}`);
  };
}
