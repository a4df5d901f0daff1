import { jsonSchema, limits, newCaseSchema } from "@lenser/contract";
import { z } from "zod";
import { idFrom } from "../tables/cells.ts";

// The keys that mean the same in a JSON suite and in a TOML suite.

export const suiteSettings = {
  name: z.string().trim().min(1).optional(),
  description: z.string().optional(),
  iterations: z.int().min(1).max(limits.iterations).optional(),
};

const { user_defined_id, weight, tags } = newCaseSchema.shape;
export const caseLabels = {
  user_defined_id: jsonSchema.transform(idFrom).pipe(user_defined_id).optional(),
  weight,
  tags,
};
