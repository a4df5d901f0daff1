import type { Json } from "@lenser/contract";
import { z } from "zod";
import { defineCheck, passUnless } from "../check.ts";
import { differences } from "../json/equal.ts";
import { parseWhole, readJson } from "../json/read.ts";
import { expectedButGot, listFaults } from "../wording.ts";

export const exactMatch = defineCheck({
  type: "exact_match",
  label: "Exact match",
  description: "The output is identical to the expected value: letter case and white space count, key order does not.",
  needsExpected: true,
  options: z.strictObject({}),
  compile: () => (sample) => passUnless(identityFault(sample.expected, sample.output)),
});

/** Why two values are not identical. When only one of them is text, it is read as JSON first. */
export function identityFault(expected: Json, actual: Json): string | undefined {
  if (typeof expected === "string" && typeof actual === "string") {
    return expected === actual ? undefined : expectedButGot(expected, actual);
  }
  return listFaults(differences(readOrKeep(expected, parseWhole), readOrKeep(actual, readJson)));
}

function readOrKeep(value: Json, read: (text: string) => Json | undefined): Json {
  const parsed = typeof value === "string" ? read(value) : undefined;
  return parsed === undefined ? value : parsed;
}
