import { readdirSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";

type Schema = z.core.JSONSchema.BaseSchema;

/** What each place in a reply may hold, as in `"run.score": "null | number"`. An enum's values are quoted. */
export type Shapes = Record<string, string>;

/** The shapes of the replies and the report, by the schemas in a checkout's contract. */
export async function replyShapes(checkout: string): Promise<Shapes> {
  const contract = join(checkout, "packages/contract/src");
  const replies = readdirSync(join(contract, "replies")).filter((name) => !name.endsWith(".test.ts"));
  const schemas: Record<string, z.ZodType> = {};
  for (const file of [...replies.map((name) => `replies/${name}`), "report.ts", "verdicts.ts"]) {
    for (const [name, value] of Object.entries(await import(join(contract, file)))) {
      if (value instanceof z.ZodType) schemas[name.replace(/Schema$/, "")] = value;
    }
  }
  return shapesOf(schemas);
}

export function shapesOf(schemas: Record<string, z.ZodType>): Shapes {
  const kinds = new Map<string, Set<string>>();
  for (const [name, schema] of Object.entries(schemas)) {
    for (const [path, kind] of places(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }), name)) {
      kinds.set(path, (kinds.get(path) ?? new Set<string>()).add(kind));
    }
  }
  return Object.fromEntries([...kinds].map(([path, each]) => [path, [...each].sort().join(" | ")]).sort());
}

function* places(schema: Schema, path: string): Generator<[path: string, kind: string]> {
  const choices = schema.anyOf ?? schema.oneOf;
  const values = schema.enum ?? ("const" in schema ? [schema.const] : undefined);
  if (choices) for (const choice of choices) yield* places(choice, path);
  else if (values) for (const value of values) yield [path, `'${value}'`];
  else for (const type of [schema.type ?? "JSON"].flat()) yield [path, type];

  for (const [key, child] of Object.entries(schema.properties ?? {})) {
    if (!schema.required?.includes(key)) yield [`${path}.${key}`, "absent"];
    yield* places(child as Schema, `${path}.${key}`);
  }
  for (const item of [schema.prefixItems ?? schema.items ?? []].flat()) yield* places(item as Schema, `${path}[]`);
}

/** Each way in which a reply of the `present` shapes could be refused by a client that checks for the `released` ones. */
export function breaks(released: Shapes, present: Shapes): string[] {
  return Object.entries(released).flatMap(([path, accepted]) => {
    const kinds = present[path]?.split(" | ");
    if (!kinds) return [`${path} is gone`];
    return kinds.filter((kind) => !accepts(accepted.split(" | "), kind)).map((kind) => `${path} may be ${kind}`);
  });
}

function accepts(accepted: string[], kind: string): boolean {
  if (accepted.includes(kind)) return true;
  if (accepted.includes("JSON")) return kind !== "absent";
  return kind === "integer" ? accepted.includes("number") : kind.startsWith("'") && accepted.includes("string");
}
