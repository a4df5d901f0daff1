import { z } from "zod";
import { defineCheck, passUnless } from "../check.ts";
import { isContainer } from "../json/equal.ts";
import { exactFault } from "../matchers/text.ts";
import { scoreJsonDiff } from "./json-diff.ts";

export const expected = defineCheck({
  type: "expected",
  label: "Expected value",
  description: "Compares by what the case expects: text, a number, JSON or a matcher.",
  needsExpected: true,
  options: z.strictObject({
    all_or_nothing: z.boolean().default(false).describe("Score 0 for JSON that is only partly right."),
  }),
  compile:
    ({ all_or_nothing }) =>
    (sample) => {
      if (!isContainer(sample.expected)) return passUnless(exactFault(sample.expected, sample.output));
      const outcome = scoreJsonDiff(sample.expected, sample.output);
      return all_or_nothing ? passUnless(outcome.reason ?? undefined) : outcome;
    },
});
