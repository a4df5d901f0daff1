// Tests for a release's two pages whose examples are data and not commands.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseJson } from "@lenser/contract";
import { readOutputs, readRubric, readSuite } from "@lenser/formats";
import { expect, test } from "vitest";
import { collect, fileOf, readAll, refusal } from "../../packages/formats/src/testing.ts";
import { repositoryRoot } from "../support/cli.ts";
import { useLenser } from "../support/lenser.ts";
import { blocksOf } from "../support/manual.ts";

async function read(file) {
  if (file.name.startsWith("outputs")) return collect(readOutputs(file));
  if (file.name.startsWith("rubric")) return readRubric(file);
  return (await readAll(readSuite, file)).rows.map(({ place: _place, ...row }) => row);
}

/** Each file on the page is followed by what is read from it, or by its refusal. */
export function testFilesPage(page: string): void {
  const blocks = blocksOf(page);
  const examples = blocks.flatMap((file, index) => (index % 2 === 0 ? [{ ...file, shown: blocks[index + 1] }] : []));

  test.each(examples)("example %#, $label", async ({ label, body, shown }) => {
    const reading = read(fileOf(label, body));
    const lines = shown.body.trim().split("\n");
    if (shown.label === "refusal") expect([await refusal(reading)]).toEqual(lines);
    else expect(await reading).toEqual(lines.map((line) => JSON.parse(line)));
  });
}

/** A worker scores each row of the page's tables, and the database stores each of its rubrics. */
export function testChecksPage(page: string): void {
  const t = useLenser({ worker: () => ({}) });
  const lines = readFileSync(join(repositoryRoot, page), "utf8").split("\n");
  const criteriaOf = (value) => (Array.isArray(value) ? value : [{ name: "example", threshold: 1, check: value }]);

  test.each(lines.filter((line) => line.startsWith('| `{"type"')))("%s", async (row) => {
    const cells = row.split("|").slice(1, -1);
    const [check, expected, output, score] = cells.map((cell) => parseJson(cell.replaceAll("`", "").trim() || "null"));
    const { id } = await t.lenser.evaluations.create({ name: crypto.randomUUID() });
    expect(await t.lenser.rubrics.try(id, criteriaOf(check), { expected, output })).toMatchObject({ score });
  });

  test.each(blocksOf(page))("rubric %# is stored", async ({ body }) => {
    const criteria = criteriaOf(parseJson(body));
    const { id } = await t.lenser.evaluations.create({ name: crypto.randomUUID() });
    expect(await t.lenser.rubrics.create(id, criteria)).toMatchObject({ criteria });
  });
}
