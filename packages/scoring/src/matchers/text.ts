import { asText, type Json } from "@lenser/contract";
import { identityFault } from "../checks/exact-match.ts";
import { isContainer } from "../json/equal.ts";
import { isNumeric, toDecimal } from "../numbers/decimal.ts";
import { numberFault, readBareNumber } from "../numbers/read-number.ts";
import { expectedButGot, show } from "../wording.ts";

export function tidy(value: Json): string {
  return asText(value).trim().normalize("NFC");
}

/** Upper case last, so that ß equals ss and a final sigma equals any other. */
export function comparableText(value: Json, caseSensitive: boolean): string {
  return caseSensitive ? tidy(value) : tidy(value).toLowerCase().toUpperCase().normalize("NFC");
}

/** Text is compared as text, a number or a boolean by its value, and anything else as JSON. */
export function exactFault(expected: Json, actual: Json, caseSensitive = false): string | undefined {
  if (isNumeric(expected)) {
    return numberFault({ value: toDecimal(expected), written: show(expected) }, readBareNumber(actual));
  }
  if (isContainer(expected)) return identityFault(expected, actual);
  const ignoresCase = !caseSensitive || typeof expected === "boolean";
  if (comparableText(expected, !ignoresCase) === comparableText(actual, !ignoresCase)) return undefined;
  if (typeof actual !== "string") return identityFault(expected, actual);
  return expectedButGot(typeof expected === "string" ? expected.trim() : expected, actual.trim());
}
