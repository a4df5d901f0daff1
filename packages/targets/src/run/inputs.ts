import { isJsonObject, type Json, type JsonObject } from "@lenser/contract";

/** An input by name. One that is not an object goes by both `prompt` and `input`. */
export function fieldsOf(input: Json): JsonObject {
  return isJsonObject(input) ? input : { prompt: input, input };
}

/** The `context` table of an accuracy suite's case. */
export function contextOf(input: Json): JsonObject | undefined {
  return isJsonObject(input) && isJsonObject(input.context) ? input.context : undefined;
}
