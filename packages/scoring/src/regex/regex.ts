import { CaseError, clip, type Json } from "@lenser/contract";
import type { RE2JS } from "re2js";
import { BoundedCache } from "../cache.ts";
import { ConfigError } from "../config-error.ts";
import { VALUE_LENGTH } from "../reasons.ts";
import { OUT_OF_TIME, TIME_LIMIT_MS } from "../sandbox/engine.ts";
import { callInSandbox } from "../sandbox/sandbox.ts";
import { javascript, re2 } from "./dialects.ts";
import { translate } from "./translate.ts";

/** Both methods throw a CaseError when the pattern runs out of time. */
export interface Regex {
  test(text: string): Promise<boolean>;
  /** The first group of the last match, or all of that match when the pattern has no group. */
  extractLast(text: string): Promise<string | undefined>;
  extractFirst(text: string): Promise<string | undefined>;
}

const MAX_PATTERN_LENGTH = 10_000;
const NON_ASCII_WORD_CHARACTER = /(?!\p{ASCII})[\p{L}\p{N}]/u;

const FIND_FAULT =
  "({ source, flags }) => { try { RegExp(source, flags); return null } catch (e) { return e.message } }";
const TEST = "({ source, flags, text }) => RegExp(source, flags).test(text)";
const EXTRACT = `({ source, flags, text, onlyFirst }) => {
  let last = null;
  for (const match of text.matchAll(RegExp(source, flags))) {
    last = match[match.length > 1 ? 1 : 0] ?? "";
    if (onlyFirst) break;
  }
  return last;
}`;

const compiled = new BoundedCache<Promise<Regex>>();

export function showPattern(pattern: string): string {
  return `/${clip(pattern, VALUE_LENGTH)}/`;
}

/** Takes Python's syntax. A linear-time engine runs what it can, and the sandbox the rest, under its deadline. */
export function compileRegex(pattern: string): Promise<Regex> {
  return compiled.get(pattern, () =>
    compile(pattern).catch((error: unknown) => {
      if (!(error instanceof ConfigError || error instanceof CaseError)) throw error;
      throw new ConfigError(`${showPattern(pattern)} is not a valid regex: ${error.message}`);
    }),
  );
}

async function compile(pattern: string): Promise<Regex> {
  if (pattern.length > MAX_PATTERN_LENGTH) throw new ConfigError(`the limit is ${MAX_PATTERN_LENGTH} characters`);
  const subject = `the regex ${showPattern(pattern)}`;
  const { source, ignoreCase } = translate(pattern, javascript);
  const backtrack = (code: string, text: string, onlyFirst = false): Promise<Json> =>
    callInSandbox(subject, code, { source, flags: ignoreCase ? "giu" : "gu", text, onlyFirst });

  const { compileLinear, isAffordable } = await import("./linear.ts"); // Large, so loaded with the first pattern.
  const linear = compileLinear(translate(pattern, re2).source, ignoreCase);
  const fault = linear ? null : await backtrack(FIND_FAULT, "");
  if (fault !== null) throw new ConfigError(String(fault));

  // The linear engine's word boundaries know ASCII only: it would find \bcaf\b in "café".
  const hasBoundary = /\\b/i.test(pattern);
  const suits = (engine: RE2JS, text: string): boolean =>
    isAffordable(engine, text) && !(hasBoundary && NON_ASCII_WORD_CHARACTER.test(text));

  async function extract(text: string, onlyFirst: boolean): Promise<string | undefined> {
    if (linear && suits(linear, text)) return extractLinear(linear, text, subject, onlyFirst);
    const found = await backtrack(EXTRACT, text, onlyFirst);
    return typeof found === "string" ? found : undefined;
  }

  return {
    test: async (text) => (linear && suits(linear, text) ? linear.test(text) : (await backtrack(TEST, text)) === true),
    extractLast: (text) => extract(text, false),
    extractFirst: (text) => extract(text, true),
  };
}

function extractLinear(regex: RE2JS, text: string, subject: string, onlyFirst: boolean): string | undefined {
  // Each search is linear, but there may be one for every character.
  const deadline = performance.now() + TIME_LIMIT_MS;
  const matcher = regex.matcher(text);
  let last: string | undefined;
  while (matcher.find()) {
    if (last !== undefined && performance.now() > deadline) throw new CaseError(`${subject} ${OUT_OF_TIME}`);
    last = matcher.group(Math.min(1, matcher.groupCount())) ?? "";
    if (onlyFirst) break;
  }
  return last;
}
