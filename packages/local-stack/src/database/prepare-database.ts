import type { Client } from "pg";
import { createOwner, findOwner } from "../api/accounts.ts";
import { createAuthSchema } from "../api/lite.ts";
import { StackError } from "../errors.ts";
import { applyMigrations } from "./apply-migrations.ts";
import { withClient } from "./connect.ts";
import { readHistory } from "./history.ts";
import { listMigrations } from "./migration-files.ts";

// The default privileges are those of a Supabase project, so a migration that forgets a revoke is as wrong here.
const SUPABASE_ROLES = `
  do $$
  begin
    if to_regrole('anon') is null then
      create role anon nologin noinherit;
      create role authenticated nologin noinherit;
      create role service_role nologin noinherit bypassrls;
    end if;
  end $$;
  grant usage on schema public, auth to anon, authenticated, service_role;
  alter default privileges in schema public grant all on tables to anon, authenticated, service_role;
  alter default privileges in schema public grant all on sequences to anon, authenticated, service_role;
  alter default privileges in schema public grant all on functions to anon, authenticated, service_role`;

/**
 * Gives a database of the embedded Postgres whatever it lacks of Supabase's roles and auth schema, the migrations
 * and the local owner. Returns the owner's id. Every step can be repeated, so an interrupted call loses nothing.
 */
export function prepareDatabase(databaseUrl: string, migrationsDir: string): Promise<string> {
  return withClient(databaseUrl, async (client) => {
    const versions = listMigrations(migrationsDir).map(({ version }) => version);
    const readyOwnerId = await ownerIfUpToDate(client, versions);
    if (readyOwnerId) return readyOwnerId;

    await client.query("select pg_advisory_lock(hashtext('lenser prepare'))");
    const history = await readOwnHistory(client, versions);
    await createAuthSchema(databaseUrl);
    // Only before the first migration: afterwards this could undo what a migration revoked.
    if (history.size === 0) await client.query(SUPABASE_ROLES);
    await applyMigrations(databaseUrl, migrationsDir);
    return (await findOwner(client)) ?? (await createOwner(client));
  });
}

async function ownerIfUpToDate(client: Client, versions: string[]): Promise<string | undefined> {
  const history = await readOwnHistory(client, versions);
  return history.size > 0 && history.size === versions.length ? findOwner(client) : undefined;
}

async function readOwnHistory(client: Client, versions: string[]): Promise<Set<string>> {
  const history = new Set((await readHistory(client)).keys());
  const unknown = [...history].filter((version) => !versions.includes(version));
  if (unknown.length === 0) return history;
  throw new StackError(
    `This home was written by a newer version of Lenser (it has migration ${unknown.sort().join(", ")}). ` +
      "Nothing was changed. Upgrade Lenser, or set another LENSER_HOME.",
  );
}
