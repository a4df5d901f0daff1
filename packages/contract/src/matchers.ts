import { isJsonObject, type Json } from "./json.ts";

// The names of a matcher's keys. File readers check their spelling, and the scoring package gives them their meaning.

export const matcherTests = [
  "exact",
  "contains",
  "contains_any",
  "startswith",
  "endswith",
  "match",
  "similar",
  "schema",
  "tools",
] as const;
export const matcherKeys = [...matcherTests, "threshold", "case_sensitive"] as const;
export type MatcherKey = (typeof matcherKeys)[number];

export const schemaConstraints = [
  "type",
  "required",
  "default",
  "enum",
  "value",
  "items",
  "description",
  "min",
  "max",
  "min_length",
  "max_length",
  "min_items",
  "max_items",
] as const;
export type SchemaConstraint = (typeof schemaConstraints)[number];

/** Whether an expected value is a matcher and not data: an object with matcher keys and no others. */
export function isMatcher(value: Json): boolean {
  const keys = isJsonObject(value) ? Object.keys(value) : [];
  return keys.length > 0 && keys.every((key) => matcherKeys.includes(key as MatcherKey));
}
