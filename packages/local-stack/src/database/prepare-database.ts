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
 * Gives a database of the embedded Postgres whatever it lacks of Supabase's roles and auth schema, the local owner
 * and the migrations. Returns the owner's id. Every step can be repeated, so an interrupted call loses nothing.
 */
export function prepareDatabase(databaseUrl: string, migrationsDir: string): Promise<string> {
  return withClient(databaseUrl, async (client) => {
    const versions = listMigrations(migrationsDir).map(({ version }) => version);
    const { isUpToDate } = await inspectHome(client, versions);
    const readyOwnerId = isUpToDate && (await findOwner(client));
    if (readyOwnerId) return readyOwnerId;

    await client.query("select pg_advisory_lock(hashtext('lenser prepare'))");
    const { isNew } = await inspectHome(client, versions);
    await createAuthSchema(databaseUrl);
    // Only before the first migration: afterwards this could undo what a migration revoked.
    if (isNew) await client.query(SUPABASE_ROLES);
    // The owner comes first, since `applyMigrations` knows a home by it.
    const ownerId = (await findOwner(client)) ?? (await createOwner(client));
    await applyMigrations(databaseUrl, migrationsDir);
    return ownerId;
  });
}

async function inspectHome(client: Client, versions: string[]): Promise<{ isNew: boolean; isUpToDate: boolean }> {
  const listed = await readHistory(client, "supabase_migrations");
  const applied = new Set([...listed.keys(), ...(await readHistory(client, "lenser_migrations")).keys()]);
  const unknown = [...applied].filter((version) => !versions.includes(version));
  if (unknown.length === 0) {
    return { isNew: applied.size === 0, isUpToDate: listed.size > 0 && listed.size === versions.length };
  }
  throw new StackError(
    `This home was written by a newer version of Lenser (it has migration ${unknown.sort().join(", ")}). ` +
      "Nothing was changed. Upgrade Lenser, or set another LENSER_HOME.",
  );
}
