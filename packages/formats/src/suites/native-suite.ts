import { type JsonObject, jsonSchema, limits, newCaseSchema, presets } from "@lenser/contract";
import { z } from "zod";
import type { InputFile } from "../files/input-file.ts";
import { type Located, strictKeys, validate } from "../files/validate.ts";
import type { JsonDocument } from "../json/json-document.ts";
import { validateRubric } from "../read-rubric.ts";
import { idFrom } from "../tables/cells.ts";
import type { Suite } from "./suite.ts";

export const iterationsSchema = z.int().min(1).max(limits.iterations);

const suiteSchema = strictKeys({
  $schema: z.string().optional(),
  name: z.string().trim().min(1).optional(),
  description: z.string().optional(),
  rubric: jsonSchema.optional(),
  preset: z.enum(presets).optional(),
  iterations: iterationsSchema.optional(),
  cases: z.array(z.unknown()),
});

const caseSchema = strictKeys({
  ...newCaseSchema.shape,
  user_defined_id: jsonSchema.transform(idFrom).pipe(newCaseSchema.shape.user_defined_id).optional(),
  output: jsonSchema.optional(),
});

export function nativeSuite(file: InputFile, envelope: Located<JsonObject>, items: JsonDocument["items"]): Suite {
  const { $schema: _schema, cases: _cases, name, rubric, ...settings } = validate(file, envelope, suiteSchema);
  const suite: Suite = {
    name: name ?? file.stem,
    ...settings,
    async *rows() {
      for await (const item of items()) {
        const { output, ...newCase } = validate(file, item, caseSchema);
        const { place } = item;
        yield output === undefined ? { case: newCase, place } : { case: newCase, output, place };
      }
    },
  };
  if (rubric === undefined) return suite;
  const placeOf: Located["placeOf"] = (path) => envelope.placeOf(["rubric", ...path]);
  return { ...suite, rubric: validateRubric(file, { value: rubric, placeOf }) };
}
