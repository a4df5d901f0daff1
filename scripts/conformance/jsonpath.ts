import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { jsonSchema, messageOf } from "@lenser/contract";
import { compileJsonPath } from "@lenser/scoring";
import { z } from "zod";
import type { Outcome } from "./outcome.ts";

const testSchema = z.object({
  name: z.string(),
  selector: z.string(),
  invalid_selector: z.boolean().default(false),
  document: jsonSchema.default(null),
  result: jsonSchema.optional(),
  /** Where the order is open, each order that is allowed. */
  results: z.array(jsonSchema).optional(),
});
type Test = z.infer<typeof testSchema>;

/** Runs the RFC 9535 compliance suite through the resolver that the checks use. */
export async function checkJsonPath(dataDir: string): Promise<Outcome> {
  const text = await readFile(join(dataDir, "jsonpath-cts", "cts.json"), "utf8");
  const { tests } = z.object({ tests: z.array(testSchema) }).parse(JSON.parse(text));
  const failures = tests.flatMap((test) => {
    const fault = faultOf(test);
    return fault === undefined ? [] : [`${test.name}: ${fault}`];
  });
  return { name: "JSONPath", total: tests.length, failures };
}

function faultOf(test: Test): string | undefined {
  try {
    const path = compileJsonPath(test.selector);
    if (test.invalid_selector) return "the selector was accepted";
    const values = path.select(test.document);
    const isAllowed = (test.results ?? [test.result]).some((allowed) => isDeepStrictEqual(values, allowed));
    return isAllowed ? undefined : `got ${JSON.stringify(values)}`;
  } catch (error) {
    return test.invalid_selector ? undefined : messageOf(error);
  }
}
