import { toStorableJson } from "@lenser/contract";
import type { Database } from "./database.ts";

/** The tables whose rows are queued for a worker. Each name is also the Graphile task that does that work. */
export const workTables = ["evaluation_runs", "team_runs", "tasks"] as const;
export type WorkTable = (typeof workTables)[number];

/** A crash costs an attempt of every job that the worker held, so this leaves room for other jobs' bad luck. */
export const MAX_ATTEMPTS = 6;

/** A job's key is its work's id; for a shard, with its first and last slot: `<id>:1:1000`. It needs no payload. */
export function parseJobKey(key: string): { id: string; firstSlot: number; lastSlot: number } {
  const [id = "", firstSlot, lastSlot] = key.split(":");
  return { id, firstSlot: Number(firstSlot), lastSlot: Number(lastSlot) };
}

/** Does nothing to work that has already ended. */
export async function failWork(database: Database, table: WorkTable, id: string, error: string): Promise<void> {
  const statement =
    table === "evaluation_runs"
      ? "select agents.finish_run($1, 'failed', $2::jsonb #>> '{}')"
      : `update agents.${table} set status = 'failed', error = $2::jsonb #>> '{}' where id = $1 and status = 'running'`;
  await database.query(statement, [id, toStorableJson(error)]);
}

export async function stillRunning(database: Database, ids: string[]): Promise<Set<string>> {
  const selects = workTables.map(
    (table) => `select id from agents.${table} where id = any ($1) and status = 'running'`,
  );
  const rows = await database.query<{ id: string }>(selects.join(" union all "), [ids]);
  return new Set(rows.map(({ id }) => id));
}

/** Puts a job back in the queue with fresh attempts. Whoever holds it now can only finish with it. */
export async function requeueJob(database: Database, key: string): Promise<void> {
  await database.query(
    `select graphile_worker.add_job(task_identifier, job_key => key, priority => priority, max_attempts => max_attempts)
     from graphile_worker.jobs
     where key = $1`,
    [key],
  );
}
