import { CaseError } from "@lenser/contract";
import { z } from "zod";
import { defineCheck, passUnless } from "../check.ts";
import { numberFault, readNumber } from "../numbers/read-number.ts";

export const number = defineCheck({
  type: "number",
  label: "Number",
  description: "The one number in the output equals the expected number, however either is written.",
  needsExpected: true,
  options: z.strictObject({
    tolerance: z.number().min(0).optional().describe("The largest difference that still passes."),
    relative_tolerance: z
      .number()
      .min(0)
      .optional()
      .describe("The same as a share of the expected number: 0.01 allows 1%."),
  }),
  compile: (tolerance) => (sample) => {
    const expected = readNumber(sample.expected);
    if ("fault" in expected) throw new CaseError(`the expected value ${expected.fault}`);
    return passUnless(numberFault(expected, readNumber(sample.output), tolerance));
  },
});
