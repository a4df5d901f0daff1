import { isNumber, isSafeNumber } from "lossless-json";
import { z } from "zod";

export type Json = null | boolean | number | string | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json };

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

// These pass values through as they are: zod's own records rebuild objects and drop a key named __proto__.
export const jsonSchema = z.custom<Json>((value) => value !== undefined, "a value is required");
export const jsonObjectSchema = z.custom<JsonObject>(isJsonObject, "must be an object");

const MAY_HOLD_INEXACT_NUMBER = /\d[\d.]{15}|\d[eE][+-]?\d{3}/;
// Escapes are tokens of their own: a pattern for a whole string overflows the stack on millions of them.
const ESCAPE_QUOTE_OR_NUMBER = /\\.|"|-?\d[\d.eE+-]*/g;

/** Whether this text is a JSON number that a double would round. */
export function isInexactNumber(text: string): boolean {
  if (!MAY_HOLD_INEXACT_NUMBER.test(text) || !isNumber(text)) return false;
  return !isSafeNumber(text) || (/^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)));
}

/** `JSON.parse`, except that a number which a double would round is kept as a string of its digits. */
export function parseJson(text: string): Json {
  const value: Json = JSON.parse(text);
  if (typeof value === "string" || !MAY_HOLD_INEXACT_NUMBER.test(text)) return value;
  let isInString = false;
  const quoted = text.replace(ESCAPE_QUOTE_OR_NUMBER, (token) => {
    if (token === '"') isInString = !isInString;
    return !isInString && isInexactNumber(token) ? `"${token}"` : token;
  });
  return quoted.length === text.length ? value : JSON.parse(quoted);
}

/** `parseJson`, giving undefined for text that is not JSON. */
export function tryParseJson(text: string): Json | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/** Text stays as it is; any other value becomes its JSON. */
export function asText(value: Json): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** Keys in one order, so that a difference in order never shows as a difference. */
export function sortedKeys(value: Json): Json {
  if (Array.isArray(value)) return value.map(sortedKeys);
  if (!isJsonObject(value)) return value;
  const entries = Object.entries(value).sort(([a], [b]) => a.localeCompare(b));
  return Object.fromEntries(entries.map(([key, child]) => [key, sortedKeys(child)]));
}
