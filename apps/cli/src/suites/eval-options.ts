import type { ReadOptions } from "@lenser/formats";
import type { GroundTruthFlags } from "../ground-truths/flags.ts";
import type { ConclusionOptions } from "../runs/conclude.ts";

/** The flags of `lenser eval`. */
export interface EvalOptions extends ConclusionOptions, GroundTruthFlags, Omit<ReadOptions, "onWarning"> {
  name?: string;
  outputs?: string;
  command?: string;
  url?: string;
  model?: string;
  prompt?: string;
  target?: string;
  rubric?: string;
  check?: string;
  iterations?: number;
  concurrency?: number;
  /** In seconds. */
  caseTimeout?: number;
  baseline?: string;
  workspace?: string;
  timeout?: number;
}
