import { asText, CaseError, exceededLimit, isMatcher, type Json, LenserError } from "@lenser/contract";
import { z } from "zod";
import { BoundedCache } from "../cache.ts";
import { defineCheck, passUnless, type Sample, type Scorer } from "../check.ts";
import { atKey, ConfigError } from "../config-error.ts";
import { isContainer, own } from "../json/equal.ts";
import { parseWhole, readContainer } from "../json/read.ts";
import { parseMatcher } from "../matchers/matcher.ts";
import { exactFault } from "../matchers/text.ts";
import { indexOfWords } from "../matchers/words.ts";
import { listedAnswers } from "./answer.ts";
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
    async (sample, services) => {
      if (isMatcher(sample.expected)) return (await matcherOf(sample.expected))(sample, services);
      const outcome = isContainer(sample.expected)
        ? scoreJsonDiff(sample.expected, sample.output)
        : passUnless(exactFault(sample.expected, sample.output));
      if (outcome.score === 1) return outcome;
      return { ...outcome, score: all_or_nothing ? 0 : outcome.score, hint: hintFor(sample) };
    },
});

/** The usual ways in which an expected value means something else than it was written for. */
function hintFor({ expected, output }: Sample): string | undefined {
  if (listedAnswers(expected) && readContainer(output) === undefined) {
    return 'The expected values are lists, and the outputs single items. If any one item of a list is right, use the check "answer" (--check answer).';
  }
  if (own(expected, "not") !== undefined && readContainer(output) === undefined) {
    return 'An expected value with "not" was read as data. To forbid a phrase, write {"not": {"contains": "the phrase"}}.';
  }
  return isContainer(expected) ? undefined : surroundingsHint(asText(expected).trim(), output);
}

/** A right answer that only its surroundings fail would otherwise read as a regression of every case. */
function surroundingsHint(right: string, output: Json): string | undefined {
  const text = asText(output).trim();
  if (right === "" || !text.includes(right)) return undefined;
  if (isContainer(parseWhole(text))) {
    return "The outputs are JSON that holds the expected value. Return that value alone, or for a URL name it with --output-path.";
  }
  if (text.endsWith(`\n${right}`)) {
    return "The outputs end with the expected value, after other lines. If those are a command's log, print them to stderr, or use --function.";
  }
  if (indexOfWords(text, right) < 0) return undefined;
  return (
    "The outputs have the expected value among other words. " +
    `To accept that, use --check '{"type": "answer", "method": "contains"}', or --check number for numbers.`
  );
}

/** Throws a LenserError with the path of the fault when an expected value is a broken matcher. */
export async function validateExpected(value: Json): Promise<void> {
  if (!isMatcher(value)) return;
  const limit = exceededLimit(value);
  if (limit) throw new LenserError(`the expected value ${limit}`);
  await matcherOf(value);
}

const matchers = new BoundedCache<Promise<Scorer>>();

function matcherOf(value: Json): Promise<Scorer> {
  return matchers.get(JSON.stringify(value), () =>
    atKey("expected", () => parseMatcher(value)).catch((error: unknown) => {
      throw error instanceof ConfigError ? new CaseError(error.message) : error;
    }),
  );
}
