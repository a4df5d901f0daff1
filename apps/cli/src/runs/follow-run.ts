import { LenserError, type Run } from "@lenser/contract";
import { warn } from "../console.ts";
import type { Session } from "../session.ts";
import { clearProgress, showProgress } from "./progress.ts";

const CHECK_WORKERS_MS = 2000;
const GIVE_UP_MS = 60_000;
const HOW_TO_START = "Start one with `lenser worker`, or use `lenser serve` without --no-worker.";

/** Waits for a run to finish. A run that the command stops waiting for is cancelled. */
export async function followRun(session: Session, runId: string, label: string): Promise<Run> {
  const checkWorkers = workerWatch(session);
  try {
    await session.ensureWorker();
    return await session.lenser.runs.wait(runId, {
      signal: session.signal,
      onProgress(run) {
        showProgress(label, run.result_count, run.case_count * run.iterations);
        return checkWorkers();
      },
    });
  } catch (error) {
    await session.lenser.runs.cancel(runId).catch(() => {}); // The error at hand says more than this one would.
    throw error;
  } finally {
    clearProgress();
  }
}

function workerWatch(session: Session): () => Promise<void> {
  let checkedAt = Date.now();
  let seenAt = checkedAt;
  return async () => {
    if (Date.now() - checkedAt < CHECK_WORKERS_MS) return;
    checkedAt = Date.now();
    await session.ensureWorker();
    if ((await session.lenser.workers.status()).workers > 0) {
      seenAt = checkedAt;
      return;
    }
    if (checkedAt - seenAt > GIVE_UP_MS) throw new LenserError(`No worker came in a minute. ${HOW_TO_START}`);
    clearProgress();
    warn(`The run is waiting, and no worker is alive. ${HOW_TO_START}`);
  };
}
