import type { NewCriterion } from "@lenser/contract";
import { z } from "zod";
import type { GroundTruthFile } from "./read-ground-truth.ts";

export const groundTruthModes = ["standard", "script", "rules"] as const;

const fieldsCheckSchema = z.object({
  type: z.literal("fields"),
  mode: z.enum(groundTruthModes),
  evaluation_instructions: z.string().optional(),
  prompts: z.array(z.string()).optional(),
});
export type FieldsCheck = z.infer<typeof fieldsCheckSchema>;

type Settings = Pick<FieldsCheck, "mode"> & Partial<Pick<GroundTruthFile, "instructions" | "rules" | "prompts">>;

export function fieldsCriterion({ mode, instructions, rules, prompts }: Settings): NewCriterion {
  const check = {
    type: "fields",
    mode,
    ...(instructions && { evaluation_instructions: instructions }),
    ...(rules && Object.keys(rules).length > 0 && { rules }),
    ...(prompts && { prompts }),
  };
  return { name: "fields", threshold: 1, check };
}

/** Undefined unless the rubric is a ground truth's. */
export function fieldsCheckOf(criteria: { check?: unknown }[] | null | undefined): FieldsCheck | undefined {
  return criteria?.map(({ check }) => fieldsCheckSchema.safeParse(check).data).find(Boolean);
}
