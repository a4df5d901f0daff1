import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { openApi } from "@lenser/local-stack";
import pg from "pg";
import { inject } from "vitest";
import { createDatabase } from "./global-setup.ts";

export type TestStack = Awaited<ReturnType<typeof createTestStack>>;
export type TestUser = Awaited<ReturnType<TestStack["addUser"]>>;

const unique = () => randomBytes(6).toString("hex");

/** A migrated database of the caller's own, with its API on a loopback port. */
export async function createTestStack() {
  const { adminUrl, template, secrets } = inject("postgres");
  const databaseUrl = await createDatabase(adminUrl, `test_${unique()}`, template);
  const api = await openApi(databaseUrl, secrets);
  const server = createServer(getRequestListener(api.fetch, { overrideGlobalObjects: false }));
  await once(server.listen(0, "127.0.0.1"), "listening");
  // Fault tests cut idle connections; the pool then makes new ones.
  const pool = new pg.Pool({ connectionString: databaseUrl }).on("error", () => {});

  return {
    databaseUrl,
    apiUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    publishableKey: secrets.publishableKey,
    secretKey: secrets.secretKey,

    /** Runs one statement as the database owner, and gives its rows. */
    async sql<Row extends pg.QueryResultRow = pg.QueryResultRow>(text: string, values?: unknown[]) {
      return (await pool.query<Row>(text, values)).rows;
    },

    /** A new account each time, also for a name that was used before. */
    async addUser(name: string) {
      const email = `${name.toLowerCase().replace(/\W+/g, "-")}-${unique()}@example.test`;
      const password = unique();
      const id = await api.addUser({ email, password, hashRounds: 4 });
      return { id, email, password, accessToken: await api.accessTokenFor(id) };
    },

    async close() {
      server.close().closeAllConnections();
      await Promise.all([api.close(), pool.end()]);
    },
  };
}
