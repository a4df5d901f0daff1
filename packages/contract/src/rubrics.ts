import { z } from "zod";
import { isJsonObject, type JsonObject } from "./json.ts";
import { limits } from "./limits.ts";

export const operators = [">=", "<=", "=="] as const;
export type Operator = (typeof operators)[number];

/** A check's type and options. Each check in the scoring package validates its own options. */
export type CheckConfig = JsonObject & { type: string };
const checkConfigSchema = z.custom<CheckConfig>(
  (value) => isJsonObject(value) && typeof value.type === "string",
  'must be an object with a "type"',
);

const THRESHOLD_RULE = "must be a number from 0 to 1";

export const criterionSchema = z.strictObject({
  name: z.string().trim().min(1, "must not be empty"),
  weight: z.number().positive("must be above 0").default(1),
  operator: z.enum(operators).default(">="),
  threshold: z.number(THRESHOLD_RULE).min(0, THRESHOLD_RULE).max(1, THRESHOLD_RULE),
  check: checkConfigSchema.default({ type: "expected" }),
});
export type Criterion = z.infer<typeof criterionSchema>;
export type NewCriterion = z.input<typeof criterionSchema>;

export const criteriaSchema = z
  .array(criterionSchema)
  .min(1, "a rubric needs at least one criterion")
  .max(limits.criteria, `a rubric is limited to ${limits.criteria} criteria`)
  .superRefine((criteria, context) => {
    criteria.forEach(({ name }, index) => {
      if (criteria.findIndex((other) => other.name === name) === index) return;
      context.addIssue({ code: "custom", path: [index, "name"], message: `"${name}" names two criteria` });
    });
  });

export const presets = ["binary_pass", "scale_1_5", "custom"] as const;
export type Preset = (typeof presets)[number];
