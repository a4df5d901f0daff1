import type { Logger } from "pino";
import type { Database } from "./database.ts";
import { failWork, parseJobKey, RELEASE_JOBS, requeueJob, type WorkTable, workTables } from "./work.ts";

interface Recoverer {
  database: Database;
  logger: Logger;
  workerId: string;
  isDoing(jobId: string): boolean;
}

/** Makes sure that nothing stays `running` for ever. Every worker does this, and repeating it is harmless. */
export async function recoverWork(recoverer: Recoverer): Promise<void> {
  await freeJobsOfSilentWorkers(recoverer);
  await requeueUnnoticedJobs(recoverer);
  await failExhaustedWork(recoverer);
  await failJoblessWork(recoverer);
}

// After an outage every worker looks silent, so only one that has itself been heard for a while may judge the others.
// A job that was locked a moment ago may belong to a worker whose first heartbeat is still on its way.
// A freed job has waited long enough, so it goes to the front of the queue.
async function freeJobsOfSilentWorkers({ database, logger, workerId }: Recoverer): Promise<void> {
  const freed = await database.query<{ key: string; attempts: number }>(
    `with judge as (
       select from agents.workers
       where id = $1 and steady_since < now() - interval '3 seconds' and last_seen_at > now() - interval '6 seconds'
     ),
     forgotten as (
       delete from agents.workers where id not in (select id from agents.live_workers) and exists (select from judge)
     )
     ${RELEASE_JOBS}, priority = 0
     where exists (select from judge)
       and task_id in (select id from graphile_worker._private_tasks where identifier = any ($2))
       and locked_at < now() - interval '5 seconds' and locked_by not in (select id from agents.live_workers)
     returning key, attempts`,
    [workerId, workTables],
  );
  for (const { key, attempts } of freed) {
    logger.warn({ id: parseJobKey(key).id, job: key, attempt: attempts }, "freed a silent worker's job");
  }
}

/** A connection that is cut just as a job is handed over leaves it locked by a worker that never heard of it. */
async function requeueUnnoticedJobs({ database, workerId, isDoing }: Recoverer): Promise<void> {
  const held = await database.query<{ id: string; attempts: number }>(
    "select id, attempts from graphile_worker.jobs where locked_by = $1 and locked_at < now() - interval '5 seconds'",
    [workerId],
  );
  for (const { id, attempts } of held) if (!isDoing(id)) await requeueJob(database, id, attempts - 1);
}

async function failExhaustedWork(recoverer: Recoverer): Promise<void> {
  const { database } = recoverer;
  const exhausted = await database.query<{ id: string; table: WorkTable; key: string; reason: string }>(
    `select id, task_identifier as table, key, format(
       'Gave up after %s attempts: %s', attempts, coalesce(last_error, 'the worker died or went silent each time')
     ) as reason
     from graphile_worker.jobs
     where task_identifier = any ($1) and attempts >= max_attempts and locked_at is null`,
    [workTables],
  );
  for (const { id, table, key, reason } of exhausted) {
    await giveUp(recoverer, table, parseJobKey(key).id, reason);
    await database.query("select graphile_worker.complete_jobs(array[$1::bigint])", [id]);
  }
}

/** The queue is no part of a backup, so restored work that was running has no jobs. */
async function failJoblessWork(recoverer: Recoverer): Promise<void> {
  const selects = workTables.map(
    (table) => `
      select '${table}' as table, id from agents.${table} as work
      where status = 'running' and started_at < now() - interval '1 minute'
        and not exists (select from graphile_worker.jobs where left(key, 36) = work.id::text)`,
  );
  const jobless = await recoverer.database.query<{ table: WorkTable; id: string }>(selects.join(" union all "));
  for (const { table, id } of jobless) {
    await giveUp(recoverer, table, id, "Its jobs are gone from the queue, as after a restore. Start it again");
  }
}

async function giveUp({ database, logger }: Recoverer, table: WorkTable, id: string, reason: string): Promise<void> {
  await failWork(database, table, id, reason);
  logger.error({ table, id }, "gave up on work");
}
