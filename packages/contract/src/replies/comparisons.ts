import { z } from "zod";
import { jsonSchema } from "../json.ts";
import { criterionResultSchema } from "../verdicts.ts";
import { id } from "./common.ts";

/** Means over the paired cases. A side is null when only the other has this criterion or field. */
const scoreChangeSchema = z.object({
  name: z.string(),
  baseline_score: z.number().nullable(),
  score: z.number().nullable(),
  delta: z.number().nullable(),
});
export type ScoreChange = z.infer<typeof scoreChangeSchema>;

export const comparisonSchema = z.object({
  run_id: id,
  baseline_run_id: id,
  score: z.number(),
  baseline_score: z.number(),
  delta: z.number(),
  /** The cases that both runs scored on the same input and expected value. All below is over these. */
  paired: z.number(),
  regressed: z.number(),
  improved: z.number(),
  flaky: z.number(),
  mean_difference: z.number().nullable(),
  /** 95%, around the mean difference. Null with fewer than two pairs. */
  interval: z.tuple([z.number(), z.number()]).nullable(),
  p_value: z.number().nullable(),
  test: z.enum(["mcnemar", "paired_t", "sign"]).nullable(),
  verdict: z.enum(["regressed", "improved", "unchanged", "inconclusive"]),
  /** When inconclusive, about the smallest change that these cases could have shown; null if they could show none. */
  detectable_change: z.number().nullable(),
  criteria: z.array(scoreChangeSchema),
  fields: z.array(scoreChangeSchema),
  tags: z.array(scoreChangeSchema.extend({ cases: z.number() })),
  rubric_differs: z.boolean(),
  warnings: z.array(z.string()),
});
export type Comparison = z.infer<typeof comparisonSchema>;

export const changeKinds = ["regressed", "improved", "flaky"] as const;
export type ChangeKind = (typeof changeKinds)[number];

const shownResultSchema = z.object({
  /** Null for a result that came from a report. */
  result_id: id.nullable(),
  iteration: z.number(),
  output: jsonSchema,
  criteria: z.array(criterionResultSchema),
  is_preview: z.boolean(),
});

export const caseChangeSchema = z.object({
  user_defined_id: z.string(),
  input: jsonSchema,
  expected: jsonSchema,
  score: z.number(),
  baseline_score: z.number().nullable(),
  result: shownResultSchema,
  baseline_result: shownResultSchema.nullable(),
});
export type CaseChange = z.infer<typeof caseChangeSchema>;
