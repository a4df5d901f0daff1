import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { Client } from "pg";
import { messageOf, StackError } from "../errors.ts";
import { withClient } from "./connect.ts";
import { readHistory, recordInHistory } from "./history.ts";
import { listMigrations, type Migration } from "./migration-files.ts";

/** Applies the migrations that a Supabase database lacks, each in a transaction, and returns their file names. */
export async function applyMigrations(databaseUrl: string, migrationsDir: string): Promise<string[]> {
  const migrations = listMigrations(migrationsDir);
  return withClient(databaseUrl, async (client) => {
    await requireSupabase(client);
    const applied: string[] = [];
    for (const migration of await pendingOf(client, migrations)) {
      if (await applyOnce(client, migration)) applied.push(basename(migration.path));
    }
    return applied;
  });
}

async function requireSupabase(client: Client): Promise<void> {
  const { rows } = await client.query<{ missing: string }>(`
    select 'the auth schema' as missing
    where to_regnamespace('auth') is null
    union all
    select 'the role ' || name
    from unnest(array['anon', 'authenticated', 'service_role']) as name
    where to_regrole(name) is null`);
  if (rows.length === 0) return;
  throw new StackError(
    `This is not a Supabase database: it lacks ${rows.map((row) => row.missing).join(", ")}. ` +
      "Point DATABASE_URL at a Supabase project, or use `lenser serve`, which brings its own database.",
  );
}

async function pendingOf(client: Client, migrations: Migration[]): Promise<Migration[]> {
  const history = await readHistory(client);
  for (const { version, name, path } of migrations) {
    const recorded = history.get(version);
    if (recorded && recorded !== name) {
      throw new StackError(`${basename(path)} has the version of "${recorded}", which this database already has.`);
    }
  }
  return migrations.filter(({ version }) => !history.has(version));
}

/** False when another process got there first. */
async function applyOnce(client: Client, migration: Migration): Promise<boolean> {
  const sql = readFileSync(migration.path, "utf8").replace(/^\uFEFF/, "");
  try {
    // A transaction's lock, unlike a session's, also holds through a connection pooler.
    await client.query(
      "begin isolation level read committed; select pg_advisory_xact_lock(hashtext('lenser migrate'))",
    );
    const isPending = !(await readHistory(client)).has(migration.version);
    if (isPending) {
      await recordInHistory(client, migration, sql);
      await client.query(sql);
    }
    await client.query("commit");
    return isPending;
  } catch (cause) {
    const place = `${migration.path}${lineOf(cause, sql)}`;
    throw new StackError(`${place}: ${messageOf(cause)}. Nothing of this migration was applied.`, { cause });
  }
}

function lineOf(error: unknown, sql: string): string {
  const position = error instanceof Error && "position" in error ? Number(error.position) : 0;
  if (!position) return "";
  // Postgres counts code points, where a string's indexes count UTF-16 units.
  const before = [...sql].slice(0, position - 1);
  return `:${before.filter((character) => character === "\n").length + 1}`;
}
