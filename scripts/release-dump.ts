// Fills a database with a little of everything, and saves it with what the SDK reads of it. Later versions must read the same.
// Also keeps the manual, the public surface and the shapes of replies, for the other tests of what this version promises.

import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openStack } from "@lenser/local-stack";
import pg from "pg";
import { embeddedBackend } from "../apps/cli/src/backend.ts";
import { migrationDigests, migrationsDir } from "../tests/promises/migration-digests.ts";
import { readEverything } from "../tests/promises/read-everything.ts";
import { replyShapes } from "../tests/promises/reply-shapes.ts";
import { Project, repositoryRoot } from "../tests/support/cli.ts";
import { startModelServer } from "../tests/support/model-server.ts";
import { addReleaseData } from "./release-data.ts";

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

async function keepPromises(folder: string): Promise<void> {
  const pages = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)];
  const hasExamples = (page: string): boolean => page.endsWith(".md") && readFileSync(page, "utf8").includes("```");
  for (const page of pages.filter(hasExamples)) cpSync(page, join(folder, page));
  cpSync("tests/promises/public-surface.txt", join(folder, "surface.txt"));
  writeFileSync(join(folder, "replies.json"), `${JSON.stringify(await replyShapes(repositoryRoot), null, 1)}\n`);
}

const { version } = JSON.parse(readFileSync("package.json", "utf8"));
if (existsSync(`tests/promises/releases/${version}.sql`)) {
  console.error(`Version ${version} has its dump, which never changes. Raise the version in package.json first.`);
  process.exit(2);
}
const home = mkdtempSync(join(tmpdir(), "lenser-release-"));
const [stack, model] = await Promise.all([openStack({ home, migrationsDir }), startModelServer()]);
const project = new Project({ DATABASE_URL: stack.databaseUrl, OPENAI_BASE_URL: model.url });
try {
  const worker = project.start(["worker"]);
  const { lenser } = embeddedBackend(stack);
  await addReleaseData(lenser);
  await worker.stop();
  const read = { migrations: migrationDigests(), contents: await readEverything(lenser) };
  writeFileSync(`tests/promises/releases/${version}.json`, `${JSON.stringify(read, null, 1)}\n`);
  writeFileSync(`tests/promises/releases/${version}.sql`, await dump(stack.databaseUrl));
  await keepPromises(`tests/promises/releases/${version}`);
} finally {
  await Promise.all([project.remove(), model.close(), stack.close()]);
  rmSync(home, { recursive: true });
}
