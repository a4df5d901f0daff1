import { isJsonObject, type Json } from "@lenser/contract";
import { z } from "zod";
import { defineCheck, type Outcome, passUnless } from "../check.ts";
import { fingerprint, isContainer, isEqual } from "../json/equal.ts";
import { noJsonFault, readDocument, readExpectedJson, readJson } from "../json/read.ts";
import { isNumeric } from "../numbers/decimal.ts";
import { atPath, expectedButGot, listFaults, show } from "../wording.ts";

const options = z.strictObject({
  compare_schema_only: z.boolean().default(false).describe("Compare keys and the types of values, not the values."),
  predict_keys: z.boolean().default(false).describe("Ignore keys that the expected value does not have."),
  case_insensitive_keys: z.boolean().default(false).describe("Ignore the letter case of keys."),
});
type Options = Partial<z.output<typeof options>>;

export const jsonDiff = defineCheck({
  type: "json_diff",
  label: "JSON diff",
  description: "The share of values, at any depth, on which the output and the expected JSON agree.",
  needsExpected: true,
  options,
  compile: (chosen) => (sample) => scoreJsonDiff(readExpectedJson(sample.expected), sample.output, chosen),
});

export function scoreJsonDiff(expected: Json, output: Json, chosen: Options = {}): Outcome {
  const actual = isContainer(expected) ? readDocument(output) : readJson(output);
  if (actual === undefined) return passUnless(noJsonFault(output));

  const expectedLeaves = flatten(expected, chosen);
  const actualLeaves = flatten(actual, chosen);
  const paths = new Set([...expectedLeaves.keys(), ...(chosen.predict_keys ? [] : actualLeaves.keys())]);
  if (paths.size === 0) {
    return passUnless(typeName(expected) === typeName(actual) ? undefined : expectedButGot(expected, actual));
  }
  const faults = [...paths].flatMap((path) => {
    const fault = leafFault(expectedLeaves.get(path) ?? [], actualLeaves.get(path) ?? [], chosen);
    return fault === undefined ? [] : [atPath(path.slice(1), fault)];
  });
  return { score: (paths.size - faults.length) / paths.size, reason: listFaults(faults) ?? null };
}

/** Leaves by dotted path. A path can have several, as in `{"a.b": 1, "a": {"b": 2}}`, and none may hide another. */
function flatten(root: Json, chosen: Options): Map<string, Json[]> {
  const leaves = new Map<string, Json[]>();
  const visit = (value: Json, path: string): void => {
    if (isContainer(value)) {
      for (const [key, child] of Object.entries(value)) {
        visit(child, `${path}.${chosen.case_insensitive_keys ? key.toLowerCase() : key}`);
      }
    } else if (leaves.has(path)) leaves.get(path)?.push(value);
    else leaves.set(path, [value]);
  };
  visit(root, "");
  return leaves;
}

function leafFault(expected: Json[], actual: Json[], chosen: Options): string | undefined {
  const comparable = (leaves: Json[]): Json | undefined => {
    const values = chosen.compare_schema_only ? leaves.map(typeName) : leaves;
    return values.length > 1 ? values.toSorted((a, b) => fingerprint(a).localeCompare(fingerprint(b))) : values[0];
  };
  const wanted = comparable(expected);
  const found = comparable(actual);
  if (isEqual(wanted, found)) return undefined;
  if (!chosen.compare_schema_only) return expectedButGot(wanted, found);
  return `expected ${wanted ?? "nothing"}, got ${show(actual.length > 1 ? actual : actual[0])}`;
}

function typeName(value: Json): string {
  if (value === null) return "null";
  if (isNumeric(value)) return "a number";
  if (isContainer(value)) return isJsonObject(value) ? "an object" : "an array";
  return `a ${typeof value}`;
}
