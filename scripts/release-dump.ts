// Fills a database with a little of everything, and saves it with what the SDK reads of it. Later versions must read the same.
// Also keeps the manual and the shapes of replies, for the other tests of what this version promises.

import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Lenser } from "@lenser/client";
import { openStack } from "@lenser/local-stack";
import pg from "pg";
import { embeddedBackend } from "../apps/cli/src/backend.ts";
import { migrationDigests, migrationsDir } from "../tests/promises/migration-digests.ts";
import { readEverything } from "../tests/promises/read-everything.ts";
import { replyShapes } from "../tests/promises/reply-shapes.ts";
import { Project, repositoryRoot } from "../tests/support/cli.ts";
import { startModelServer } from "../tests/support/model-server.ts";

async function addRecordedHistory(
  { evaluations, runs, baselines, cases, rubrics, outputSets }: Lenser,
  workspaceId: string,
): Promise<void> {
  const sums = [
    { user_defined_id: "small", input: "2 + 2", expected: 4, tags: ["easy"] },
    { user_defined_id: "large", input: { prompt: "2⁶⁴ + 1" }, expected: "18446744073709551617", weight: 0.5 },
    { input: "0 / 0", expected: { contains: "undefined" } },
  ];
  const { id } = await evaluations.create({
    name: "Sums",
    workspaceId,
    cases: sums,
    scoringRules: { rubric: "binary_pass" },
  });
  await outputSets.create(id, "first", [{ output: "4" }, { output: "18446744073709551617" }, { error: "It crashed" }]);
  await baselines.set(id, (await runs.wait(await runs.queue(id))).id);
  const [small, , last] = (await cases.list(id)).items;
  await cases.update(small?.id ?? "", { weight: 2 });
  await cases.delete(last?.id ?? "");
  await rubrics.create(id, [{ name: "number", threshold: 1, check: { type: "number" } }]);
  await outputSets.create(id, "second", [{ output: "4." }, { output: "18446744073709551616" }]);
  await runs.wait(await runs.rescore((await runs.wait(await runs.queue(id))).id));
}

async function addLiveHistory(lenser: Lenser): Promise<void> {
  const { models, targets, evaluations, workflows, teamRuns, runs, documents, groundTruths } = lenser;
  const { id: model_id } = await models.create({
    name: "echo",
    parameters: { temperature: 0 },
    input_price: 1,
    output_price: 2,
  });
  const lens = await targets.create({
    name: "title",
    target_type: "lens",
    definition: { template: "On [[topic]]", model_id },
  });
  const agent = await targets.create({
    name: "reviewer",
    target_type: "agent",
    definition: { instructions: "Review.", model_id },
  });
  const definition = { inputs: ["topic"], nodes: [{ key: "write", target_id: lens.id }], edges: [] };
  const { id: targetId } = await targets.create({ name: "publish", target_type: "workflow", definition });
  await workflows.assign(targetId, "evaluator", agent.id);
  await evaluations.create({
    name: "Titles",
    targetType: "workflow",
    targetId,
    cases: [{ input: { topic: "owls" }, expected: "On owls" }],
  });
  for (const run of (await teamRuns.wait(await teamRuns.dispatch(targetId, { topic: "bees" }))).evaluation_runs)
    await runs.wait(run.id);

  const reader = await targets.create({
    name: "reader",
    target_type: "agent",
    definition: { prompts: [{ name: "rent", prompt: "Rent?" }], model_id },
  });
  await documents.add(reader.id, [{ file_name: "mill.txt", text: "$900", user_defined_id: "mill" }]);
  const truth = await evaluations.create({
    name: "Leases",
    targetId: reader.id,
    cases: [{ user_defined_id: "mill", input: "mill", expected: { rent: 900 } }],
    scoringRules: { criteria: [{ name: "fields", threshold: 1, check: { type: "fields", mode: "rules" } }] },
  });
  await runs.wait(await groundTruths.extractAndValidate(truth.id));
}

/** The rows alone: the schema is that version's migrations, which never change. */
async function dump(databaseUrl: string): Promise<string> {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  const { rows: tables } = await client.query<{ name: string; columns: string }>(`
    select attrelid::regclass::text as name, string_agg(quote_ident(attname), ', ' order by attnum) as columns
    from pg_attribute join pg_class on pg_class.oid = attrelid
    where relkind = 'r' and attnum > 0 and attgenerated = '' and not attisdropped
      and (relnamespace = 'agents'::regnamespace or attrelid = 'auth.users'::regclass)
    group by 1 order by 1`);
  const lines = ["-- Synthetic data.", "set session_replication_role = replica;", "delete from auth.users;"];
  for (const { name, columns } of tables) {
    const { rows } = await client.query(`select quote_literal(stored::text) as literal from ${name} as stored`);
    const values = rows.map(({ literal }) => `  ${literal}`).join(",\n");
    if (values)
      lines.push(`insert into ${name} (${columns})\nselect ${columns} from unnest(array[\n${values}\n]::${name}[]);`);
  }
  await client.end();
  return `${lines.join("\n")}\n`;
}

async function keepManualAndShapes(folder: string): Promise<void> {
  const pages = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)];
  const hasExamples = (page: string): boolean => page.endsWith(".md") && readFileSync(page, "utf8").includes("```");
  for (const page of pages.filter(hasExamples)) cpSync(page, join(folder, page));
  writeFileSync(join(folder, "replies.json"), `${JSON.stringify(await replyShapes(repositoryRoot), null, 1)}\n`);
}

const { version } = JSON.parse(readFileSync("package.json", "utf8"));
const home = mkdtempSync(join(tmpdir(), "lenser-release-"));
const [stack, model] = await Promise.all([openStack({ home, migrationsDir }), startModelServer()]);
const project = new Project({ DATABASE_URL: stack.databaseUrl, OPENAI_BASE_URL: model.url });
try {
  const worker = project.start(["worker"]);
  const { lenser } = embeddedBackend(stack);
  await addRecordedHistory(lenser, (await lenser.workspaces.create("Team")).id);
  await addLiveHistory(lenser);
  await worker.stop();
  const read = { migrations: migrationDigests(), contents: await readEverything(lenser) };
  writeFileSync(`tests/promises/releases/${version}.json`, `${JSON.stringify(read, null, 1)}\n`);
  writeFileSync(`tests/promises/releases/${version}.sql`, await dump(stack.databaseUrl));
  await keepManualAndShapes(`tests/promises/releases/${version}`);
} finally {
  await Promise.all([project.remove(), model.close(), stack.close()]);
  rmSync(home, { recursive: true });
}
