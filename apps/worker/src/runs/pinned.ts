import { type Json, type PinnedTarget, pinnedTargetSchema, RunError } from "@lenser/contract";
import { assertRunnable, type Providers } from "@lenser/targets";
import { z } from "zod";

/** SQL checks less of a definition than the SDK does, so one may be broken still. */
export function runnableTarget(stored: Json, providers: Providers): PinnedTarget {
  const parsed = pinnedTargetSchema.safeParse(stored);
  if (!parsed.success) throw new RunError(`The target's definition is not valid. ${z.prettifyError(parsed.error)}`);
  assertRunnable(parsed.data, providers);
  return parsed.data;
}
