import type { Client } from "pg";
import { isLostConnection, messageOf, StackError } from "../errors.ts";

const CONNECT_TIMEOUT_MS = 15_000;

/** Runs work on a connection of its own. Closing it rolls back a transaction that the work left open by throwing. */
export async function withClient<T>(databaseUrl: string, work: (client: Client) => Promise<T>): Promise<T> {
  const client = await connect(databaseUrl);
  try {
    return await work(client);
  } catch (cause) {
    if (cause instanceof StackError || !isLostConnection(cause)) throw cause;
    throw new StackError(`Lost the connection to the database: ${messageOf(cause)}. Try again.`, { cause });
  } finally {
    await client.end();
  }
}

async function connect(databaseUrl: string): Promise<Client> {
  if (!/^postgres(ql)?:\/\//.test(databaseUrl)) {
    throw new StackError("The database URL must look like postgresql://user:password@host:port/database.");
  }
  const { default: pg } = await import("pg");
  try {
    const client = new pg.Client({ connectionString: databaseUrl, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
    // A lost connection also rejects the query in flight; without a listener it would end the process.
    client.on("error", () => {});
    await client.connect();
    return client;
  } catch (cause) {
    throw new StackError(`Could not connect to the database: ${messageOf(cause)}`, { cause });
  }
}
