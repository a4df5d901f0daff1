import type { FieldResult, Json } from "@lenser/contract";
import { z } from "zod";
import { defineCheck, type Outcome, passUnless, type Sample } from "../check.ts";
import { atKey } from "../config-error.ts";
import { differences } from "../json/equal.ts";
import { compilePath, type Resolver } from "../json/path.ts";
import { noJsonFault, readContainer, readExpectedJson } from "../json/read.ts";
import { listFaults } from "../reasons.ts";

interface Field {
  path: string;
  resolve: Resolver;
}

export const jsonMultiFieldMatch = defineCheck({
  type: "json_multi_field_match",
  label: "JSON multi-field match",
  description: "Scores each chosen path of the output against the expected JSON, and takes the mean.",
  needsExpected: true,
  options: z.strictObject({
    fields: z
      .array(z.string())
      .min(1, "needs at least one path")
      .describe("Paths, written as address.city, $.address.city or /address/city."),
  }),
  fieldNames: ({ fields }) => fields,
  async compile(options) {
    const fields = await atKey("fields", () =>
      Promise.all(options.fields.map(async (path) => ({ path, resolve: await compilePath(path) }))),
    );
    return (sample) => scoreFields(fields, sample);
  },
});

function scoreFields(fields: Field[], sample: Sample): Outcome {
  const expected = readExpectedJson(sample.expected);
  const actual = readContainer(sample.output, expected);
  const results = fields.map((field) => [field.path, scoreField(field, expected, actual)] as const);
  const faults = results.flatMap(([, { reason }]) => reason ?? []);
  return {
    score: (fields.length - faults.length) / fields.length,
    reason: actual === undefined ? noJsonFault(sample.output) : (listFaults(faults) ?? null),
    fields: Object.fromEntries(results),
  };
}

function scoreField({ path, resolve }: Field, expected: Json, actual: Json | undefined): FieldResult {
  const wanted = resolve(expected);
  const fault = actual === undefined ? "the output holds no JSON" : valueFault(wanted, resolve(actual), path);
  return wanted === undefined ? { ...passUnless(fault), not_in_expected: true } : passUnless(fault);
}

function valueFault(wanted: Json | undefined, found: Json | undefined, path: string): string | undefined {
  const bothBlank = (wanted ?? null) === null && (found ?? null) === null;
  return bothBlank ? undefined : listFaults(differences(wanted, found, path), 3);
}
