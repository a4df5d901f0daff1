import { setTimeout as sleep } from "node:timers/promises";
import { parseJson } from "@lenser/contract";
import pg from "pg";
import type { Logger } from "pino";

const OUTAGE_MS = 60_000;
const RETRY_MS = 250;
// A lost connection, a deadlock, too many connections, or a server that is stopping or starting.
const PASSING_SQLSTATE = /^(08|40|53300|57P)/;

const types: pg.CustomTypesConfig = {
  getTypeParser: (id: number) => (id === pg.types.builtins.JSONB ? parseJson : pg.types.getTypeParser(id)),
};

export class Database {
  readonly pool: pg.Pool;
  #patienceMs = OUTAGE_MS;

  constructor(connectionString: string, logger: Logger) {
    const onError = (error: Error): void => logger.debug({ err: error }, "lost a database connection");
    this.pool = new pg.Pool({ connectionString, max: 10, keepAlive: true, application_name: "lenser worker" });
    this.pool.on("error", onError).on("connect", (client) => client.on("error", onError));
  }

  /** Sits out a short outage, so that results in hand are not lost to it. Every statement must be safe to repeat. */
  async query<Row extends pg.QueryResultRow>(text: string, values: unknown[] = []): Promise<Row[]> {
    const startedAt = Date.now();
    while (true) {
      try {
        return (await this.pool.query<Row>({ text, values, types })).rows;
      } catch (error) {
        const mayPass = !(error instanceof pg.DatabaseError) || PASSING_SQLSTATE.test(error.code ?? "");
        if (!mayPass || Date.now() - startedAt > this.#patienceMs) throw error;
        await sleep(RETRY_MS);
      }
    }
  }

  /** For a worker that is stopping, and should not wait for a database that is away. */
  stopRetrying(): void {
    this.#patienceMs = 0;
  }
}
