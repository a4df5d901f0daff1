import type { Json, NewCase, NewCriterion, Preset } from "@lenser/contract";

export interface Suite {
  /** The suite's own name, or else the file's stem. */
  name: string;
  description?: string;
  rubric?: NewCriterion[];
  preset?: Preset;
  iterations?: number;
  targets?: { agents: string[]; tools: string[] };
  /** Each call starts again from the first case. A fault in a row is thrown when that row is reached. */
  rows(): AsyncIterable<SuiteRow>;
}

export interface SuiteRow {
  case: NewCase;
  /** The output recorded beside the case. */
  output?: Json;
  /** Such as `line 12`. */
  place: string;
}
