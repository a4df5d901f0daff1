import { isJsonObject } from "@lenser/contract";
import type { z } from "zod";
import { parseConfig } from "../config-error.ts";
import { parseWhole } from "../json/read.ts";

const LEADING_THOUGHTS = /^<think>.*?<\/think>/s;
const WHOLLY_FENCED = /^```(?:json)?(.*)```$/is;

/**
 * Reads a judge's structured reply, and throws when it does not fit, so that the judge is asked again. JSON amid prose
 * is not taken: it may be a quote of the output under test.
 */
export function readJudgeReply<Schema extends z.ZodObject>(schema: Schema, reply: string): z.output<Schema> {
  const body = parseWhole(reply.trim().replace(LEADING_THOUGHTS, "").trim().replace(WHOLLY_FENCED, "$1"));
  if (!isJsonObject(body)) throw new Error("the reply is not a JSON object");
  return parseConfig(schema, body);
}
