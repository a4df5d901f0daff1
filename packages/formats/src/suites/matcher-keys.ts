import { isJsonObject, type Json, type JsonObject } from "@lenser/contract";
import type { Path } from "../files/validate.ts";
import { nearestWord, unknownKey } from "../files/wording.ts";

// Only the spelling of keys is judged here, while their lines are known. Their values are the scorer's to judge.

const TESTS = ["exact", "contains", "contains_any", "startswith", "endswith", "match", "similar", "schema", "tools"];
const MATCHER_KEYS = [...TESTS, "threshold", "case_sensitive"];
const TOOL_KEYS = ["name", "args"];
const CONSTRAINTS = [
  ...["type", "required", "default", "enum", "value", "items"],
  ...["min", "max", "min_length", "max_length", "min_items", "max_items"],
];

export interface Fault {
  path: Path;
  message: string;
}

export function* matcherFaults(matcher: JsonObject, path: Path): Generator<Fault> {
  yield* unknownKeys(matcher, MATCHER_KEYS, path);
  if (!TESTS.some((test) => test in matcher)) yield { path, message: `tests nothing; add one of ${TESTS.join(", ")}` };
  if (isJsonObject(matcher.schema)) yield* fieldsFaults(matcher.schema, [...path, "schema"]);
  yield* toolFaults(matcher.tools, [...path, "tools"]);
}

export function* toolFaults(tools: Json | undefined, path: Path): Generator<Fault> {
  if (!Array.isArray(tools)) return;
  for (const [index, tool] of tools.entries()) {
    if (isJsonObject(tool)) yield* unknownKeys(tool, TOOL_KEYS, [...path, index]);
  }
}

/** In JSON any object may be an expected value, so one that is nearly a matcher can only be warned of. */
export function matcherSlip(expected: Json | undefined): string | undefined {
  if (!isJsonObject(expected)) return undefined;
  const keys = Object.keys(expected);
  const slip = keys.find((key) => !MATCHER_KEYS.includes(key));
  const isNear = (key: string): boolean =>
    MATCHER_KEYS.includes(key) || (key.length > 5 && !!nearestWord(key, MATCHER_KEYS, 1));
  return slip !== undefined && keys.every(isNear) ? unknownKey(slip, MATCHER_KEYS) : undefined;
}

function* fieldsFaults(fields: JsonObject, path: Path): Generator<Fault> {
  for (const [name, field] of Object.entries(fields)) {
    if (isJsonObject(field)) yield* fieldFaults(field, [...path, name]);
  }
}

/** A field is a table of constraints or, when it has no type of its own, may be a nested table of fields. */
function* fieldFaults(field: JsonObject, path: Path): Generator<Fault> {
  const hasType = field.type !== undefined && !isJsonObject(field.type);
  for (const [key, value] of Object.entries(field)) {
    const here = [...path, key];
    if (!CONSTRAINTS.includes(key) && (hasType || !isJsonObject(value))) {
      yield { path: here, message: unknownKey(key, CONSTRAINTS) };
    } else if (!isJsonObject(value) || key === "default") continue;
    else if (key === "value" && (hasType || !("type" in value))) yield* matcherFaults(value, here);
    else yield* fieldFaults(value, here);
  }
}

function* unknownKeys(table: JsonObject, known: string[], path: Path): Generator<Fault> {
  for (const key of Object.keys(table)) {
    if (!known.includes(key)) yield { path: [...path, key], message: unknownKey(key, known) };
  }
}
