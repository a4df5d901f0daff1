import { type CheckConfig, type Json, type ModelServices, RunError, type Verdict } from "@lenser/contract";
import type { Sample } from "./check.ts";
import { compileRubric } from "./rubric.ts";

const refuse = (): Promise<never> => Promise.reject(new RunError("this test expects no model call"));
export const noModels: ModelServices = { judge: refuse, embed: refuse };

/** The verdict of a rubric whose only criterion is this check, `>= 1`. */
export async function verdictOf(check: CheckConfig, sample: Partial<Sample>, services = noModels): Promise<Verdict> {
  const score = await compileRubric([{ name: "only", weight: 1, operator: ">=", threshold: 1, check }], services);
  return score({ input: {}, expected: null, output: "", ...sample });
}

/** That verdict as one value to compare: 1 for a full score, else `score: reason` or `error: message`. */
export async function summaryOf(check: CheckConfig, expected: Json, output: Json): Promise<1 | string> {
  const verdict = await verdictOf(check, { expected, output });
  if (verdict.status === "errored") return `error: ${verdict.error}`;
  return verdict.score === 1 ? 1 : `${verdict.score}: ${verdict.criteria[0]?.reason}`;
}
