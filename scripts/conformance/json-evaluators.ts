import { readFile } from "node:fs/promises";
import { join } from "node:path";
import {
  jsonObjectSchema,
  jsonSchema,
  LenserError,
  type ModelServices,
  parseJson,
  type Verdict,
} from "@lenser/contract";
import { compileRubric, validateCriteria } from "@lenser/scoring";
import { z } from "zod";
import type { Outcome } from "./outcome.ts";

const rowSchema = z.object({
  name: z.string(),
  check: jsonObjectSchema,
  expected: jsonSchema,
  output: jsonSchema,
  score: z.number().optional(),
  fields: z.record(z.string(), z.number()).optional(),
  refused: z.string().optional(),
  error: z.string().optional(),
});
type Row = z.infer<typeof rowSchema>;

const refuseModel = (): Promise<never> => Promise.reject(new Error("these checks must not call a model"));
const services: ModelServices = { judge: refuseModel, embed: refuseModel };

/** Scores each published case of the JSON and exact-match checks, and compares with its known result. */
export async function checkJsonEvaluators(dataDir: string): Promise<Outcome> {
  const rows = z.array(rowSchema).parse(parseJson(await readFile(join(dataDir, "json-evaluators.json"), "utf8")));
  const failures: string[] = [];
  for (const row of rows) {
    const result = await score(row);
    if (!isRight(row, result)) failures.push(`${row.name}: got ${JSON.stringify(result)}`);
  }
  return { name: "JSON evaluators", total: rows.length, failures };
}

type Result = Verdict | { status: "refused"; error: string };

async function score({ name, check, expected, output }: Row): Promise<Result> {
  try {
    const criteria = await validateCriteria([{ name, threshold: 1, check }]);
    return await (await compileRubric(criteria, services))({ input: {}, expected, output });
  } catch (error) {
    if (error instanceof LenserError) return { status: "refused", error: error.message };
    throw error;
  }
}

function isRight(row: Row, result: Result): boolean {
  if (result.status === "refused") return row.refused !== undefined;
  if (result.status === "errored") return row.error !== undefined && result.error.includes(row.error);
  const fields = result.criteria[0]?.fields;
  const fieldsAgree = Object.entries(row.fields ?? {}).every(([path, wanted]) => fields?.[path]?.score === wanted);
  return row.score !== undefined && Math.abs(result.score - row.score) < 1e-9 && fieldsAgree;
}
