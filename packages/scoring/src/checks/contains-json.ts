import { z } from "zod";
import { defineCheck, passUnless } from "../check.ts";
import { noJsonFault, readContainer } from "../json/read.ts";

export const containsJson = defineCheck({
  type: "contains_json",
  label: "Contains JSON",
  description: "A valid JSON object or array is somewhere in the output.",
  needsExpected: false,
  options: z.strictObject({}),
  compile: () => (sample) => passUnless(readContainer(sample.output) ? undefined : noJsonFault(sample.output)),
});
