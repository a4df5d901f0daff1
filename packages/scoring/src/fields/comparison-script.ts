import { CaseError, type JsonObject, type ModelServices } from "@lenser/contract";
import { z } from "zod";
import { scriptInstructions } from "../judge/prompts.ts";
import { readJudgeReply } from "../judge/reply.ts";
import { callInSandbox } from "../sandbox/sandbox.ts";
import type { Cell } from "./cells.ts";

const TRIES = 3;
const PLAINLY_WRONG = "an unrelated answer, 73 zebras";

const replySchema: JsonObject = {
  type: "object",
  properties: { source: { type: "string" } },
  required: ["source"],
  additionalProperties: false,
};

/** Whether each cell matches. A script that throws, loops or hoards memory gives a CaseError. */
export async function runScript(source: string, cells: Cell[]): Promise<boolean[]> {
  const overAll = `({ cells }) => cells.map((cell) => (${source.trim().replace(/;$/, "")}\n)(cell))`;
  const verdicts = z
    .array(z.boolean())
    .length(cells.length)
    .safeParse(await callInSandbox("the script", overAll, { cells }));
  if (!verdicts.success) throw new CaseError("the script must return true or false");
  return verdicts.data;
}

/** Has a model write the script, and shows it each fault of an attempt. */
export async function writeScript(instructions: string, samples: Cell[], services: ModelServices): Promise<string> {
  const failed: { source: string; fault: string }[] = [];
  while (failed.length < TRIES) {
    const question = {
      instructions: scriptInstructions(instructions),
      data: { samples, failed_attempts: [...failed] },
      replySchema,
    };
    const source = await services.judge(
      question,
      (reply) => readJudgeReply(z.object({ source: z.string() }), reply).source,
    );
    const fault = await faultOf(source, samples);
    if (!fault) return source;
    failed.push({ source, fault });
  }
  throw new CaseError(`no working comparison script was written in ${TRIES} tries: ${failed.at(-1)?.fault}`);
}

/** A script that says yes to everything would make every score perfect. */
async function faultOf(source: string, samples: Cell[]): Promise<string | undefined> {
  try {
    await runScript(source, samples);
    const onWrong = await runScript(
      source,
      samples.map((cell) => ({ ...cell, output: PLAINLY_WRONG })),
    );
    return onWrong.every(Boolean) ? `the script accepts "${PLAINLY_WRONG}" for every prompt` : undefined;
  } catch (error) {
    if (error instanceof CaseError) return error.message;
    throw error;
  }
}
