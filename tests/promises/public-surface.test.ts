import { readFileSync } from "node:fs";
import { join } from "node:path";
import { reportSchema } from "@lenser/contract";
import { expect, test } from "vitest";
import { z } from "zod";
import { createProgram } from "../../apps/cli/src/program.ts";
import * as sdk from "../../apps/cli/src/sdk.ts";
import { repositoryRoot } from "../support/cli.ts";
import { useLenser } from "../support/lenser.ts";
import { readReleased, versions } from "./released.ts";

const t = useLenser();
const read = (path: string) => readFileSync(join(repositoryRoot, path), "utf8");

const rpcs = () =>
  t.sql(`
    select proname as name, pg_get_function_arguments(oid) as args, pg_get_function_result(oid) as result,
      obj_description(oid) as comment
    from pg_proc where pronamespace = 'public'::regnamespace order by proname collate "C"`);

function sdkMethods(): string[] {
  const { supabase: _, ...groups } = sdk.createLenser({ url: t.stack.apiUrl, key: t.stack.publishableKey });
  return Object.entries(groups).flatMap(([name, group]) =>
    Object.getOwnPropertyNames(Object.getPrototypeOf(group))
      .filter((method) => method !== "constructor")
      .map((method) => `${name}.${method}`),
  );
}

function sdkTypes(): string[] {
  const lists = [...read("apps/cli/src/sdk.ts").matchAll(/export type \{([^}]*)\}/g)];
  return lists.flatMap(([, names]) => names.match(/\w+/g));
}

function commandLines(command, parents: string[] = []): string[] {
  const path = [...parents, command.name()];
  const usage = command.registeredArguments.map((each) => (each.required ? `<${each.name()}>` : `[${each.name()}]`));
  return [
    [...path, ...usage].join(" "),
    ...command.options.flatMap(({ flags, argChoices = [""] }) =>
      argChoices.map((choice) => [...path, flags, choice].join(" ").trim()),
    ),
    ...command.commands.flatMap((child) => commandLines(child, path)),
  ];
}

function schemaLines(schema, path: string): string[] {
  if (schema.anyOf) return schema.anyOf.flatMap((each) => schemaLines(each, path));
  if (schema.properties)
    return Object.entries(schema.properties).flatMap(([key, each]) => schemaLines(each, `${path}.${key}`));
  if (schema.items) return schemaLines(schema.items, `${path}[]`);
  return [`${path}: ${schema.enum?.join(" | ") ?? schema.type ?? "JSON"}`];
}

// A line each, so that a diff which only adds lines breaks no promise.
test("the public surface is the one that was promised", async () => {
  const lines = [
    ...(await rpcs()).map(({ name, args, result }) => `rpc ${name}(${args}) ${result}`),
    ...Object.keys(sdk).map((name) => `sdk export ${name}`),
    ...sdkTypes().map((name) => `sdk type ${name}`),
    ...sdkMethods().map((name) => `sdk method ${name}`),
    ...commandLines(createProgram(() => {})).map((line) => `cli ${line}`),
    ...schemaLines(z.toJSONSchema(reportSchema, { unrepresentable: "any" }), "report "),
  ];
  await expect(`${lines.sort().join("\n")}\n`).toMatchFileSnapshot("public-surface.txt");
});

/** A command's argument may get another name, and an RPC more arguments at the end if each has a default. */
function keeps(line: string, released: string): boolean {
  const unnamed = (text) => text.replace(/(?<=^cli .*[<[])[\w.-]+/g, "");
  const [, start, end] = /^(rpc .*)(\) .*)$/.exec(released) ?? [];
  if (!start || !line.startsWith(start) || !line.endsWith(end)) return unnamed(line) === unnamed(released);
  return /^((, )?p_\w+ [^,]+ DEFAULT [^,]+)*$/.test(line.slice(start.length, -end.length));
}

test.each([
  ["rpc f(p_a uuid, p_b jsonb DEFAULT NULL::jsonb) uuid", "rpc f(p_a uuid) uuid", true],
  ["rpc f(p_a uuid, p_b jsonb) uuid", "rpc f(p_a uuid) uuid", false],
  ["rpc f(p_a uuid) text", "rpc f(p_a uuid) uuid", false],
  ["cli lenser runs [name...]", "cli lenser runs [evaluation]", true],
  ["cli lenser runs <evaluation>", "cli lenser runs [evaluation]", false],
])("%s keeps %s: %s", (line, released, expected) => {
  expect(keeps(line, released)).toBe(expected);
});

test.each(versions)("the surface has lost nothing of %s", (version) => {
  const lines = read("tests/promises/public-surface.txt").split("\n");
  const released = readReleased(`${version}/surface.txt`).split("\n");
  expect(released.filter((each) => !lines.includes(each) && !lines.some((line) => keeps(line, each)))).toEqual([]);
});

test("the RPC reference is the database's own", async () => {
  const plain = (args: string) =>
    args
      .replace(/ DEFAULT /g, " = ")
      .replace(/::[\w ]+(\[\])?/g, "")
      .replaceAll("NULL", "null");
  const rows = (await rpcs()).map(
    ({ name, args, result, comment }) =>
      `| \`${name}\` | ${args && `\`${plain(args)}\``} | ${result.toLowerCase()} | ${comment} |`,
  );
  const page = [
    "# RPCs",
    "",
    "Every function in `public`, from the database's own comments. [SQL](sql.md) has the conventions and an example, and",
    "the [SDK](sdk.md)'s types give the shape of each reply.",
    "",
    "| Function | Arguments | Returns | Does |",
    "|---|---|---|---|",
    ...rows,
  ];
  await expect(`${page.join("\n")}\n`).toMatchFileSnapshot("../../docs/rpcs.md");
});

test("the SDK's page names every method", () => {
  const rows = read("docs/sdk.md").split("\n");
  const isNamed = ([group, method]) =>
    rows.some((row) => row.startsWith(`| \`${group}\` |`) && row.includes(`\`${method}\``));
  expect(sdkMethods().filter((name) => !isNamed(name.split(".")))).toEqual([]);
});
