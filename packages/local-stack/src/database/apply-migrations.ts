import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import type { Client } from "pg";
import { findOwner } from "../api/accounts.ts";
import { messageOf, StackError } from "../errors.ts";
import { type Database, withClient } from "./connect.ts";
import {
  addToCliHistory,
  appliedVersions,
  type MigrationGap,
  migrationGap,
  recordAsApplied,
  removeFromCliHistory,
} from "./history.ts";
import { listMigrations, type Migration, sqlOf } from "./migration-files.ts";

// A transaction's lock, unlike a session's, also holds through a connection pooler.
const BEGIN_ALONE = "begin isolation level read committed; select pg_advisory_xact_lock(hashtext('lenser migrate'))";

export interface Migrated {
  /** File names. */
  applied: string[];
  /** How many rows left the Supabase CLI's history, where they had no file. */
  movedRows: number;
}

/**
 * Applies the migrations that a Supabase database lacks, each in a transaction. `pushedDir` is the folder that
 * `supabase db push` reads for this database, which may hold copies of them.
 */
export async function applyMigrations(
  database: Database,
  migrationsDir: string,
  pushedDir?: string,
): Promise<Migrated> {
  const migrations = listMigrations(migrationsDir);
  return withClient(database, async (client) => {
    await requireSupabase(client);
    // Release 0.1.0 reads only the CLI's history, and must find there that an embedded home is too new for it.
    const copiesDir = (await isEmbedded(client)) ? migrationsDir : pushedDir;
    const copied = migrations.filter(({ path }) => copiesDir && existsSync(join(copiesDir, basename(path))));
    const versions = await appliedVersions(client, migrations);
    const earlier = migrations.filter(({ version }) => versions.has(version));
    await client.query(BEGIN_ALONE);
    await recordAsApplied(client, earlier);
    await addToCliHistory(
      client,
      earlier.filter((migration) => copied.includes(migration)),
    );
    const movedRows = await removeFromCliHistory(
      client,
      earlier.filter((migration) => !copied.includes(migration)),
    );
    await client.query("commit");

    const applied: string[] = [];
    for (const migration of migrations.filter(({ version }) => !versions.has(version))) {
      if (await applyOnce(client, migration, copied.includes(migration))) applied.push(basename(migration.path));
    }
    return { applied, movedRows };
  });
}

/** Changes nothing. */
export function compareMigrations(database: Database, migrationsDir: string): Promise<MigrationGap> {
  return withClient(database, async (client) => {
    await requireSupabase(client);
    return migrationGap(client, listMigrations(migrationsDir));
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

async function isEmbedded(client: Client): Promise<boolean> {
  const { rowCount } = await client.query(
    "select from pg_tables where schemaname = 'auth' and tablename = 'users' and tableowner = current_user",
  );
  return rowCount === 1 && (await findOwner(client)) !== undefined;
}

/** False when another process got there first. */
async function applyOnce(client: Client, migration: Migration, isCopied: boolean): Promise<boolean> {
  const sql = sqlOf(migration);
  try {
    await client.query(BEGIN_ALONE);
    const isPending = !(await appliedVersions(client, [migration])).has(migration.version);
    if (isPending) {
      await recordAsApplied(client, [migration]);
      if (isCopied) await addToCliHistory(client, [migration]);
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
