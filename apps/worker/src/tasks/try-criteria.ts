import { criteriaSchema, jsonSchema, type Verdict } from "@lenser/contract";
import { compileRubric } from "@lenser/scoring";
import { z } from "zod";
import type { TaskContext } from "./task.ts";

const requestSchema = z.object({
  criteria: criteriaSchema,
  sample: z.object({ input: jsonSchema.default(null), expected: jsonSchema.default(null), output: jsonSchema }),
});

export async function tryCriteria({ request, models }: TaskContext): Promise<Verdict> {
  const { criteria, sample } = requestSchema.parse(request);
  const score = await compileRubric(criteria, models);
  return score(sample);
}
