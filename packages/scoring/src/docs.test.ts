import { readFileSync } from "node:fs";
import { parseJson } from "@lenser/contract";
import { expect, test } from "vitest";
import { checkCatalog, validateCriteria } from "./index.ts";
import { verdictOf } from "./test-support.ts";

const page = readFileSync(new URL("../../../docs/checks.md", import.meta.url), "utf8");
const examples = page.split("\n").filter((line) => line.startsWith('| `{"type"'));
const blocks = [...page.matchAll(/```json\n(.*?)```/gs)].map(([, block]) => block);

test.each(examples)("%s", async (row) => {
  const cells = row.split("|").slice(1, -1);
  const [check, expected, output, score] = cells.map((cell) => parseJson(cell.replaceAll("`", "").trim() || "null"));
  expect(await verdictOf(check, { expected, output })).toMatchObject({ score });
});

test.each(blocks)("the rubric or check %s is valid", async (block) => {
  const value = parseJson(block);
  const criteria = Array.isArray(value) ? value : [{ name: "example", threshold: 1, check: value }];
  expect(await validateCriteria(criteria)).toHaveLength(criteria.length);
});

test.each(checkCatalog)("$type has a section, an example and all its options on the page", ({ type, options }) => {
  expect(page).toContain(`## \`${type}\``);
  expect([...examples, ...blocks].join()).toContain(`"type": "${type}"`);
  for (const { name } of options) expect(page).toContain(`\`${name}\``);
});
