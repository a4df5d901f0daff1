import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import type { NewCase, NewOutput } from "@lenser/contract";

// Synthetic arithmetic, about as long as a school maths question and a model's working.
const QUESTION = "A depot ships crates each morning and takes some back at night. ".repeat(3);
const WORKING = "First count what left the depot, and then take away all that came back.\n".repeat(4);

export const criteria = [{ name: "answer", threshold: 1, check: { type: "number", extract: "A: (.*)" } }];

export function* cases(count: number): Generator<NewCase> {
  for (let n = 0; n < count; n++) yield { user_defined_id: `q${n}`, input: { prompt: QUESTION + n }, expected: `${n}` };
}

/** Every `wrongEvery`th answer is wrong, from the first on. */
export function* outputs(count: number, wrongEvery: number): Generator<NewOutput> {
  for (let n = 0; n < count; n++) yield { user_defined_id: `q${n}`, output: `${WORKING}A: ${n % wrongEvery ? n : -1}` };
}

export const passing = (count: number, wrongEvery: number): number => count - Math.ceil(count / wrongEvery);

export function writeJsonLines(path: string, rows: Iterable<object>): Promise<void> {
  return pipeline(function* () {
    for (const row of rows) yield `${JSON.stringify(row)}\n`;
  }, createWriteStream(path));
}
