// A program written against 0.1.0 (its docs' SDK, SQL and CLI examples, taken from that commit) passes unchanged.
//
// The pages here are those of commit baab7be. `project` is what its `lenser init` wrote, with a baseline that it reported.
// The scores below are the ones that it gave. A model is the tests' server, which repeats the prompt.
//
// These examples are not run:
// - README.md, "in a clone" and "in your project": they build and install Lenser. `npm run check-package` covers that.
// - ci.md, the jobs' steps other than `lenser eval`: they need GitHub.
// - operation.md, "to back up" and "to restore": tests/operation/backup.test.ts runs the same text from today's page.
// - operation.md, "on Supabase", and supabase.md, which is not kept: they need a hosted project.

import { chmodSync, cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ExcelJS from "exceljs";
import { describe, expect, test } from "vitest";
import { createLenser } from "../../../../apps/cli/src/sdk.ts";
import { blocksOf, startReader } from "../../../support/manual.ts";
import { testChecksPage, testFilesPage } from "../../reference-pages.ts";

const here = "tests/promises/releases/0.1.0";

// Without the target in a name such as "starter (my-agent)": what `lenser init` calls its sample is no promise.
const RUNS = `
  select split_part(evaluation.name, ' (', 1) || '#' || run.number, run.status, round(run.score::numeric, 3)::float
  from agents.evaluation_runs as run join agents.evaluations as evaluation on evaluation.id = run.evaluation_id
  order by run.created_at`;

const block = (page: string, label: string) => blocksOf(`${here}/${page}`).find((each) => each.label === label).body;

async function workbookOf(rows: string[][]): Promise<Uint8Array> {
  const workbook = new ExcelJS.Workbook();
  workbook.addWorksheet("Sheet1").addRows(rows);
  return new Uint8Array(await workbook.xlsx.writeBuffer());
}

// They share a home, since each start takes seconds. The SQL comes first: it expects one user and no other run.
const PAGES = {
  "sql.md": ["Plurals#1 completed 0.5"],
  "workflows.md": ["Titles#1 completed 1"],
  "sdk.md": ["Plurals#1 completed 0.5"],
  "coming-from.md": ["tickets#1 completed 1"],
  "ci.md": ["sums#1 completed 1", "sums#2 completed 0.5", "sums#3 completed 0.5"],
  "cli.md": ["starter#1 completed 1", "starter#2 completed 1"],
  "targets.md": [1, 0, 1, 0].map((score, index) => `questions#${index + 1} completed ${score}`),
  "ground-truths.md": ["truth#1 completed 0.833", "tenants#1 completed 0"],
};

test("the manual's SQL, SDK program and commands exit, print and score as they did", async () => {
  const { follow, sql } = await startReader();
  const runs: string[] = [];
  for (const [page, added] of Object.entries(PAGES)) {
    await follow(`${here}/docs/${page}`);
    runs.push(...added);
    expect(await sql(RUNS), page).toBe(runs.join("\n"));
  }
});

test("the README's commands score the reader's files, and operation.md's prune keeps their runs", async () => {
  const { project, follow, sh, sql } = await startReader();
  await follow(`${here}/README.md`);
  project.write({
    "cases.csv": "id,prompt,expected\nmill,7,7\n",
    "agent.py": 'import json, sys\nprint(json.load(sys.stdin)["prompt"])\n',
    "cases.xlsx": await workbookOf([
      ["id", "prompt", "expected"],
      ["mill", "6 * 7", "42"],
    ]),
    "outputs.jsonl": '{"id": "mill", "output": "It is 42."}\n',
    "truth.xlsx": await workbookOf([
      ["id", "Rent"],
      ["mill", "900"],
    ]),
    "extracted.jsonl": '{"id": "mill", "rent": "$900"}\n',
    // Many systems have only python3.
    "node_modules/.bin/python": '#!/bin/sh\nexec python3 "$@"\n',
  });
  chmodSync(join(project.folder, "node_modules/.bin/python"), 0o755);
  await sh(block("README.md", "with your files"));
  await follow(`${here}/docs/operation.md`);
  expect(await sql(RUNS)).toBe(
    ["starter#1", "cases#1", "cases#2", "truth#1"].map((run) => `${run} completed 1`).join("\n"),
  );
});

// To run these again would take ten seconds more.
test.each(["to back up", "to restore"])("operation.md's commands %s are those that the backup test runs", (label) => {
  expect(blocksOf("docs/operation.md")).toContainEqual({
    language: "sh",
    label,
    body: block("docs/operation.md", label),
  });
});

test("ci.md's jobs gate a project that 0.1.0 wrote, on its baseline file and in a shared project", async () => {
  const { project, sh, sql } = await startReader({ env: { GITHUB_STEP_SUMMARY: "summary.md" } });
  cpSync(join(import.meta.dirname, "project"), project.folder, { recursive: true });
  const read = (name: string) => readFileSync(join(project.folder, name), "utf8");
  const [withFile, shared] = blocksOf(`${here}/docs/ci.md`).flatMap(
    ({ body }) => /npx lenser eval .*/.exec(body) ?? [],
  );

  await sh(withFile);
  expect(read("summary.md")).toContain("no score moved in 3 cases");

  // The report has every key that it had, and the same value unless that differs from run to run.
  const varying = ["evaluation_id", "run_id", "latency_ms", "latency_p50_ms", "latency_p95_ms"];
  const report = JSON.parse(read("baseline.json"), (key, value) => (varying.includes(key) ? expect.anything() : value));
  expect(JSON.parse(await sh("lenser eval --format json"))).toMatchObject(report);

  const account = { email: "ci@example.test", password: "correct horse battery" };
  await sh(`echo "${account.password}" | lenser user add ${account.email} --password-stdin`);
  const { api_url, publishable_key, database_url } = JSON.parse(await sh("lenser status --format json"));
  const lenser = createLenser({ url: api_url, key: publishable_key });
  await lenser.supabase.auth.signInWithPassword(account);
  await lenser.workspaces.create("Agents");
  Object.assign(project.env, {
    SUPABASE_URL: api_url,
    SUPABASE_PUBLISHABLE_KEY: publishable_key,
    LENSER_EMAIL: account.email,
    LENSER_PASSWORD: account.password,
    DATABASE_URL: database_url,
  });
  await sh(`GATE=--set-baseline; ${shared}\nGATE=--fail-on=significant-drop; ${shared}`);
  expect(await sql(RUNS)).toBe([1, 2, 1, 2].map((number) => `starter#${number} completed 1`).join("\n"));
});

describe("files.md", () => testFilesPage(`${here}/docs/files.md`));
describe("checks.md", () => testChecksPage(`${here}/docs/checks.md`));
