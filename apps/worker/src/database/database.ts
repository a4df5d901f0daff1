import { setMaxListeners } from "node:events";
import { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { parseJson } from "@lenser/contract";
import pg from "pg";
import type { Logger } from "pino";

const OUTAGE_MS = 60_000;
const RETRY_MS = 250;
const UNANSWERED_MS = 10_000;
// A lost connection, a deadlock, too many connections, or a server that is stopping or starting.
const PASSING_SQLSTATE = /^(08|40|53300|57P)/;

const types: pg.CustomTypesConfig = {
  getTypeParser: (id: number) => (id === pg.types.builtins.JSONB ? parseJson : pg.types.getTypeParser(id)),
};

export class Database {
  readonly pool: pg.Pool;
  readonly #cutOff = new AbortController();
  #closing: Promise<void> | undefined;

  constructor(connectionString: string, logger: Logger) {
    const onError = (error: Error): void => logger.debug({ err: error }, "lost a database connection");
    const { signal } = this.#cutOff;
    setMaxListeners(0, signal);
    this.pool = new pg.Pool({
      connectionString,
      // Each job may be waiting for a lock and one connection listens. Heartbeats must still get through.
      max: 12,
      keepAlive: true,
      keepAliveInitialDelayMillis: UNANSWERED_MS,
      connectionTimeoutMillis: UNANSWERED_MS,
      application_name: "lenser worker",
      stream: () => new Socket({ signal }),
    });
    this.pool.on("error", onError).on("connect", (client) => client.on("error", onError));
  }

  get isClosed(): boolean {
    return this.#closing !== undefined;
  }

  /** Sits out a short outage, so that results in hand are not lost to it. Every statement must be safe to repeat. */
  async query<Row extends pg.QueryResultRow>(text: string, values: unknown[] = []): Promise<Row[]> {
    return (await this.patiently(() => this.pool.query<Row>({ text, values, types }))).rows;
  }

  async patiently<Outcome>(attempt: () => Promise<Outcome>, patienceMs = OUTAGE_MS): Promise<Outcome> {
    const startedAt = Date.now();
    while (true) {
      try {
        return await attempt();
      } catch (error) {
        const mayPass = !(error instanceof pg.DatabaseError) || PASSING_SQLSTATE.test(error.code ?? "");
        if (!mayPass || this.isClosed || Date.now() - startedAt > patienceMs) throw error;
        await sleep(RETRY_MS);
      }
    }
  }

  close(): Promise<void> {
    this.#closing ??= this.pool.end();
    return this.#closing;
  }

  /** Closes without waiting for a database that is away. Whatever is waiting for an answer fails. */
  cutOff(): void {
    void this.close();
    this.#cutOff.abort();
  }
}
