import { isFinished, type Status } from "@lenser/contract";
import { RpcError } from "./rpc.ts";

const FIRST_DELAY_MS = 10;
const LONGEST_DELAY_MS = 1000;
export const OUTAGE_MS = 60_000;
const FINAL_CODES = new Set(["42501", "P0002", "22023"]);

export interface WaitOptions<Work> {
  onProgress?: (work: Work) => void | Promise<void>;
  signal?: AbortSignal;
}

/** Polls quickly at first and slower the longer it takes. It sits out a minute's outage, such as a restart. */
export async function untilFinished<Work extends { status: Status }>(
  get: () => Promise<Work>,
  { onProgress, signal }: WaitOptions<Work> = {},
): Promise<Work> {
  const startedAt = Date.now();
  let answeredAt = startedAt;
  while (true) {
    signal?.throwIfAborted();
    try {
      const work = await get();
      answeredAt = Date.now();
      await onProgress?.(work);
      if (isFinished(work)) return work;
    } catch (error) {
      const isTransient = error instanceof RpcError && !FINAL_CODES.has(error.code);
      if (!isTransient || Date.now() - answeredAt > OUTAGE_MS) throw error;
    }
    const delay = Math.min(FIRST_DELAY_MS + (Date.now() - startedAt) / 25, LONGEST_DELAY_MS);
    await new Promise((resolve) => setTimeout(resolve, delay));
  }
}
