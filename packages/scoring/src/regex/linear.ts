import { RE2JS } from "re2js";

/** Linear time is still pattern size × text length. Past this product a match may take many seconds. */
const MAX_STEPS = 50_000_000;

/** The pattern on the linear-time engine, or undefined when that cannot run it. */
export function compileLinear(source: string, ignoreCase = false): RE2JS | undefined {
  try {
    return RE2JS.compile(source, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
  } catch {
    return undefined;
  }
}

export function isAffordable(regex: RE2JS, text: string): boolean {
  return regex.programSize() * text.length <= MAX_STEPS;
}
