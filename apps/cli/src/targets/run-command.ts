import { spawn } from "node:child_process";
import { exceededLimit, type Json, limits, type NewOutput, readAnswer } from "@lenser/contract";

const DEFAULT_TIMEOUT_MS = 300_000;
const STDERR_TAIL = 2000;

export interface Command {
  line: string;
  timeoutMs?: number;
}

type Outcome = Pick<NewOutput, "output" | "tool_calls" | "error" | "latency_ms">;

/** Runs the user's command in a shell. The input reaches it on stdin alone, never on its command line. */
export function runCommand(command: Command, input: Json, signal: AbortSignal): Promise<Outcome> {
  const { line, timeoutMs = DEFAULT_TIMEOUT_MS } = command;
  const startedAt = performance.now();
  // In a process group of its own, so that whatever the shell started can be ended with it.
  const child = spawn(line, { shell: true, detached: process.platform !== "win32" });
  const stdout: Buffer[] = [];
  let size = 0;
  let stderr = "";
  let fault: string | undefined;

  function end(reason: string): void {
    fault ??= reason;
    try {
      if (child.pid) process.kill(-child.pid, "SIGKILL");
    } catch {
      child.kill("SIGKILL");
    }
    child.stdout.destroy();
    child.stderr.destroy();
  }

  const interrupt = (): void => end("was interrupted");
  const timer = setTimeout(() => end(`gave no answer in ${timeoutMs / 1000} s`), timeoutMs);
  signal.addEventListener("abort", interrupt);
  child.on("error", (error) => end(`could not start: ${error.message}`));
  child.stdin.on("error", () => {}).end(`${JSON.stringify(input)}\n`); // A command need not read its input.
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    stderr = (stderr + text).slice(-STDERR_TAIL);
  });
  child.stdout.on("data", (chunk: Buffer) => {
    stdout.push(chunk);
    size += chunk.length;
    if (size > limits.valueBytes + 2) end("printed more than the limit of 4 MiB a value");
  });

  return new Promise((resolve) => {
    child.on("close", (code, killedBy) => {
      clearTimeout(timer);
      signal.removeEventListener("abort", interrupt);
      const latency_ms = Math.round(performance.now() - startedAt);
      if (code !== 0) fault ??= killedBy ? `was killed by ${killedBy}` : `exited with code ${code}`;
      if (!fault) return resolve({ latency_ms, ...answerOf(Buffer.concat(stdout).toString()) });
      resolve({ latency_ms, error: [`The command ${fault}`, stderr.trim()].filter(Boolean).join(": ") });
    });
  });
}

/** The line end that `print` adds is no part of the answer. */
function answerOf(stdout: string): Outcome {
  const answer = readAnswer(stdout.replace(/\r?\n$/, ""));
  const exceeded = exceededLimit(answer.output) ?? exceededLimit(answer.tool_calls ?? null);
  return exceeded ? { error: `The command's answer ${exceeded}` } : answer;
}
