import { z } from "zod";
import { defineCheck, passUnless } from "../check.ts";
import { identityFault } from "../json/identity.ts";

export const exactMatch = defineCheck({
  type: "exact_match",
  label: "Exact match",
  description: "The output is identical to the expected value: letter case and white space count, key order does not.",
  needsExpected: true,
  options: z.strictObject({}),
  compile: () => (sample) => passUnless(identityFault(sample.expected, sample.output)),
});
