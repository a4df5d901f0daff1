import { setTimeout as sleep } from "node:timers/promises";
import type { PoolClient } from "pg";
import { isLostConnection } from "../errors.ts";

const OID = { charArray: 1002, nameArray: 1003, textArray: 1009, interval: 1186 };
const IDLE_MS = 60_000;
const CLOSE_PATIENCE_MS = 1000;

type Parsers = Record<number, (text: string) => unknown>;

interface ReservedConnection {
  unsafe(sql: string, values: unknown[]): Promise<unknown[]>;
  release(): void;
}

export interface ConnectionPool {
  reserve(): Promise<ReservedConnection>;
  /** How many times so far a connection could not be made, or was lost while in use. */
  losses(): number;
  close(): Promise<void>;
}

/**
 * The part of postgres.js that @supabase/lite uses, on node-postgres. The original ends the process with an uncaught
 * error when a connection is cut in a transaction, and encodes JSON arguments a second time, into strings.
 */
export async function createConnectionPool(databaseUrl: string, parsers: Parsers): Promise<ConnectionPool> {
  const { default: pg } = await import("pg");
  const types = new pg.TypeOverrides();
  const parseTextArray = pg.types.getTypeParser(OID.textArray);
  const asPostgresJs = { [OID.charArray]: parseTextArray, [OID.nameArray]: parseTextArray, [OID.interval]: String };
  for (const [oid, parse] of Object.entries({ ...asPostgresJs, ...parsers })) types.setTypeParser(Number(oid), parse);

  const pool = new pg.Pool({ connectionString: databaseUrl, types, idleTimeoutMillis: IDLE_MS });
  // The pool replaces a lost connection, and the query that was using it is rejected.
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  let losses = 0;
  const rethrow = (error: unknown): never => {
    if (isLostConnection(error)) losses += 1;
    throw error;
  };
  return {
    reserve: async () => asReserved(await pool.connect().catch(rethrow), rethrow),
    losses: () => losses,
    close: () => Promise.race([pool.end(), sleep(CLOSE_PATIENCE_MS, undefined, { ref: false })]),
  };
}

function asReserved(client: PoolClient, rethrow: (error: unknown) => never): ReservedConnection {
  let isBroken = false;
  return {
    async unsafe(sql, values) {
      try {
        // Several statements in one text give a result each, but no caller reads those.
        const { rows = [], command, rowCount } = await client.query(sql, values).catch(rethrow);
        return Object.assign(rows, { command, count: rowCount });
      } catch (error) {
        if (sql !== "rollback") throw error;
        // Dropping the connection rolls back too, and the caller gets to see the error that came first.
        isBroken = true;
        return [];
      }
    },
    release: () => client.release(isBroken),
  };
}
