import pg from "pg";
import type { Logger } from "pino";
import type { Claim } from "./database/claim-work.ts";
import type { Database } from "./database/database.ts";
import { statusesOf } from "./database/work.ts";

// Of these classes Postgres quotes no data: connections, rights, deadlocks, the schema, resources and shutdowns.
const QUOTES_NO_DATA = /^(08|25|28|3D|3F|40|42|5)/;

/** Errors are logged without what may hold a user's value or a password: their properties, and some messages. */
export function withSafeErrors(logger: Logger): Logger {
  return logger.child({}, { serializers: { err: describeError } });
}

function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { type: typeof error };
  const code = "code" in error ? String(error.code) : undefined;
  const mayQuoteData =
    error instanceof pg.DatabaseError ? !QUOTES_NO_DATA.test(code ?? "") : error instanceof SyntaxError;
  return {
    type: error.constructor.name,
    code,
    message: mayQuoteData ? undefined : error.message,
    stack: error.stack?.match(/^ {4}at .*/gm)?.join("\n"),
  };
}

/** Logs the start and the end of the work that this worker claimed, whichever workers then do it. */
export class ClaimLog {
  readonly #logger: Logger;
  readonly #open = new Map<string, Claim>();

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  add(claim: Claim): void {
    this.#logger.info(claim, "work claimed");
    if (this.#logger.isLevelEnabled("info")) this.#open.set(claim.id, claim);
  }

  async logEnded(database: Database): Promise<void> {
    const claims = [...this.#open.values()];
    const statuses = await statusesOf(database, [...this.#open.keys()]);
    for (const { table, id } of claims) {
      const status = statuses.get(id) ?? "deleted";
      if (status !== "running" && this.#open.delete(id)) this.#logger.info({ table, id, status }, "work ended");
    }
  }
}
