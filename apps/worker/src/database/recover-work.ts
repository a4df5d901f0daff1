import type { Logger } from "pino";
import type { Database } from "./database.ts";
import { failWork, parseJobKey, requeueJob, type WorkTable, workTables } from "./work.ts";

interface Holder {
  poolId: string;
  /** The keys of the jobs that this worker is doing now. */
  activeKeys: string[];
}

/** Makes sure that nothing stays `running` for ever. Every worker does this, and repeating it is harmless. */
export async function recoverWork(database: Database, holder: Holder, logger: Logger): Promise<void> {
  await freeJobsOfSilentWorkers(database, logger);
  await requeueUnnoticedJobs(database, holder);
  await failExhaustedWork(database, logger);
}

async function freeJobsOfSilentWorkers(database: Database, logger: Logger): Promise<void> {
  // A job that was locked a moment ago may belong to a worker whose first heartbeat is still on its way.
  const silent = await database.query<{ id: string }>(
    `select distinct locked_by as id
     from graphile_worker.jobs
     where task_identifier = any ($1) and locked_at < now() - interval '5 seconds'
       and locked_by not in (select id from agents.live_workers)`,
    [workTables],
  );
  await database.query("delete from agents.workers where id not in (select id from agents.live_workers)");
  if (silent.length === 0) return;
  const workers = silent.map(({ id }) => id);
  await database.query("select graphile_worker.force_unlock_workers($1)", [workers]);
  logger.warn({ workers }, "freed the jobs of silent workers");
}

/** A connection that is cut just as a job is handed over leaves it locked by a worker that never heard of it. */
async function requeueUnnoticedJobs(database: Database, { poolId, activeKeys }: Holder): Promise<void> {
  const unnoticed = await database.query<{ key: string }>(
    `select key
     from graphile_worker.jobs
     where locked_by = $1 and locked_at < now() - interval '10 seconds' and key is not null and key <> all ($2)`,
    [poolId, activeKeys],
  );
  for (const { key } of unnoticed) await requeueJob(database, key);
}

async function failExhaustedWork(database: Database, logger: Logger): Promise<void> {
  const exhausted = await database.query<{ id: string; table: WorkTable; key: string | null; reason: string }>(
    `select id, task_identifier as table, key, format(
       'Gave up after %s attempts: %s', attempts, coalesce(last_error, 'the worker died or went silent each time')
     ) as reason
     from graphile_worker.jobs
     where task_identifier = any ($1) and attempts >= max_attempts and locked_at is null`,
    [workTables],
  );
  for (const { id, table, key, reason } of exhausted) {
    // A job without a key was replaced by a fresh one.
    if (key) {
      await failWork(database, table, parseJobKey(key).id, reason);
      logger.error({ job: key }, reason);
    }
    await database.query("select graphile_worker.complete_jobs(array[$1::bigint])", [id]);
  }
}
