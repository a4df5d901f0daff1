import { CaseError, forPrompt, isJsonObject, type Json, type JsonObject } from "@lenser/contract";
import { readExpectedJson } from "../json/read.ts";

/** One prompt of one document. */
export type Cell = { prompt: string; expected: Json; output: Json };

/** The value under that name, spelled exactly so if there is one. `{value, metadata}` is unwrapped. */
export function valueNamed(object: JsonObject, name: string): Json {
  return unwrapped(forPrompt(object, name) ?? null);
}

function unwrapped(value: Json): Json {
  const isWrapper =
    isJsonObject(value) && "value" in value && Object.keys(value).every((key) => key === "value" || key === "metadata");
  return isWrapper ? (value.value ?? null) : value;
}

export function isBlank(value: Json): boolean {
  if (typeof value === "string") return value.trim() === "";
  return value === null || (typeof value === "object" && Object.keys(value).length === 0);
}

export function expectedFields(expected: Json): JsonObject {
  const fields = readExpectedJson(expected);
  if (isJsonObject(fields)) return fields;
  throw new CaseError("the expected value must be an object with a value for each prompt");
}
