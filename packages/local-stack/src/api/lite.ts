import type { App } from "@supabase/lite";
import type { Secrets } from "../home/secrets.ts";
import { withBulkRpcs } from "./bulk-rpcs.ts";
import { type ConnectionPool, createConnectionPool } from "./connection-pool.ts";
import { databaseAway, keepErrorCode } from "./rest-errors.ts";

// Only this file imports @supabase/lite. The library is slow to load, so it is imported on demand.

const MAX_ROWS = 1000;

type Modules = [typeof import("@supabase/lite"), typeof import("@supabase/lite/postgres")];

let modules: Promise<Modules> | undefined;

export interface Lite {
  fetch(request: Request): Promise<Response>;
  close(): Promise<void>;
}

function loadLite(): Promise<Modules> {
  modules ??= Promise.all([import("@supabase/lite"), import("@supabase/lite/postgres")]);
  return modules;
}

export async function createAuthSchema(databaseUrl: string): Promise<void> {
  const { app, pool } = await createApp(databaseUrl, {});
  try {
    await app.ensureSystemSchema();
  } finally {
    await pool.close();
  }
}

/** Answers every route of the library, some of which reveal secrets: serve it only through `restrictRoutes`. */
export async function startLite(databaseUrl: string, secrets: Secrets): Promise<Lite> {
  const { app, pool } = await createApp(databaseUrl, {
    jwt_secret: secrets.jwtSecret,
    publishable_key: secrets.publishableKey,
    secret_key: secrets.secretKey,
  });
  const fetch = async (request: Request): Promise<Response> => {
    // The library takes a schema that it failed to read for an empty one, and would say that no RPC exists.
    const { tables } = await app.connection.introspect({ useCache: true });
    if (tables.length === 0) return databaseAway();
    const lossesBefore = pool.losses();
    const response = await app.fetch(request);
    // It answers a bare 500 when the connection is lost as it looks up the caller.
    const isBare = response.status === 500 && !response.headers.get("content-type")?.includes("json");
    return isBare && pool.losses() > lossesBefore ? databaseAway() : response;
  };
  return { fetch: withBulkRpcs(fetch, pool), close: pool.close };
}

async function createApp(url: string, keys: Record<string, string>): Promise<{ app: App; pool: ConnectionPool }> {
  const [{ App }, { createPostgresConnection }] = await loadLite();
  const connection = createPostgresConnection({ url });
  const pool = await createConnectionPool(url, connection.driver.options.parsers);
  Object.assign(connection.driver, { reserve: pool.reserve });
  // With rlsState "unknown", the first request grants anon all table privileges in each schema with row security.
  // "active" skips that, and makes each request take its caller's role.
  Object.assign(connection, { rlsState: "active", normalizeDbError: keepErrorCode });
  const app: App = new App({
    connection,
    api: { schemas: ["public"], max_rows: MAX_ROWS },
    auth: { enabled: true, enable_signup: false, enable_anonymous_sign_ins: false, ...keys },
    storage: { enabled: false },
    options: { server: { admin: false, disableStudio: true }, drivers: { email: { send: async () => {} } } },
  });
  return { app, pool };
}
