import type { Client } from "pg";
import type { Migration } from "./migration-files.ts";

// The table is the Supabase CLI's, so that `supabase db push` and Lenser can take turns on one database.

/** The name of each applied migration, by version. Old releases of the Supabase CLI recorded no names. */
export async function readHistory(client: Client): Promise<Map<string, string | null>> {
  // Not to_regclass: its cache can miss a table that was created while this transaction waited for its lock.
  const table = await client.query(
    "select from pg_tables where schemaname = 'supabase_migrations' and tablename = 'schema_migrations'",
  );
  if (table.rowCount === 0) return new Map();
  const { rows } = await client.query<{ version: string; name?: string | null }>(
    "select version, to_jsonb(applied) ->> 'name' as name from supabase_migrations.schema_migrations as applied",
  );
  return new Map(rows.map(({ version, name }) => [version, name ?? null]));
}

export async function recordInHistory(client: Client, { version, name }: Migration, sql: string): Promise<void> {
  await client.query(`
    create schema if not exists supabase_migrations;
    create table if not exists supabase_migrations.schema_migrations (version text not null primary key);
    alter table supabase_migrations.schema_migrations
      add column if not exists statements text[],
      add column if not exists name text`);
  await client.query(
    "insert into supabase_migrations.schema_migrations (version, name, statements) values ($1, $2, $3)",
    [version, name, [sql]],
  );
}
