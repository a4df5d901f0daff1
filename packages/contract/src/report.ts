import { z } from "zod";
import { jsonSchema } from "./json.ts";
import { type Page, statusSchema } from "./replies/common.ts";
import { type CaseChange, type Comparison, comparisonSchema } from "./replies/comparisons.ts";
import { rubricSchema, type StoredCriterion } from "./replies/evaluations.ts";
import {
  type CaseResult,
  countsSchema,
  type Result,
  type Run,
  type RunSummary,
  resultSchema,
  runSummarySchema,
} from "./replies/runs.ts";
import { criterionResultSchema } from "./verdicts.ts";

/** All that a report in any format is written from. */
export interface RunReport {
  evaluationName: string;
  run: Run & { summary: RunSummary };
  rubric: StoredCriterion[] | null;
  /** Null when there is no baseline, or the run did not complete. */
  comparison: Comparison | null;
  /** The first few of each. */
  regressions: Page<CaseChange> | null;
  failures: Page<CaseResult>;
  warnings: string[];
  results(): AsyncIterable<Result>;
}

// The JSON report. Users' scripts read it, and `--baseline` reads it back: keys may be added, never renamed.

export const reportedCaseSchema = z.object({
  user_defined_id: z.string(),
  iteration: z.int().positive(),
  score: z.number().min(0).max(1).nullable(),
  passed: z.boolean().nullable(),
  error: z.string().nullable(),
  output: jsonSchema,
  criteria: z.array(criterionResultSchema),
  ...resultSchema.pick({
    weight: true,
    tags: true,
    case_hash: true,
    tool_calls: true,
    latency_ms: true,
    input_tokens: true,
    output_tokens: true,
    cost: true,
  }).shape,
});
export type ReportedCase = z.infer<typeof reportedCaseSchema>;

export const reportedRunSchema = z.object({
  evaluation: z.string(),
  evaluation_id: z.string(),
  run_id: z.string(),
  status: statusSchema,
  error: z.string().nullable(),
  score: z.number().nullable(),
  counts: countsSchema,
  fields: runSummarySchema.shape.fields,
  usage: runSummarySchema.shape.usage,
  rubric: rubricSchema.shape.criteria.nullable(),
  warnings: z.array(z.string()),
  /** `run_id` and `score` are the baseline's here. */
  baseline: comparisonSchema.omit({ baseline_run_id: true, baseline_score: true, warnings: true }).nullable(),
  cases: z.array(reportedCaseSchema),
});
export type ReportedRun = z.infer<typeof reportedRunSchema>;

export const reportSchema = z.object({ runs: z.array(reportedRunSchema) });
export type Report = z.infer<typeof reportSchema>;
