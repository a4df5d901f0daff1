import { EventEmitter } from "node:events";
import {
  Logger as GraphileLogger,
  runMigrations,
  runTaskList,
  type TaskList,
  type WorkerEvents,
  type WorkerPool,
} from "graphile-worker";
import type { Logger } from "pino";
import type { Database } from "./database/database.ts";
import { queuePool } from "./database/queue-pool.ts";

const JOBS_AT_ONCE = 8;
const POLL_MS = 1000;

// Graphile's own lines quote errors whole, and so users' values. The task list logs what becomes of each job.
const silent = new GraphileLogger(() => () => {});

// Supabase's advisors warn of each function that leaves its search path to the caller, as Graphile's do.
const FIX_SEARCH_PATHS = `
  do $$
  declare
    v_function regprocedure;
  begin
    perform pg_advisory_xact_lock(hashtext('lenser queue'));
    for v_function in select oid from pg_proc where pronamespace = 'graphile_worker'::regnamespace and proconfig is null loop
      execute format('alter function %s set search_path = %L', v_function, '');
    end loop;
  end $$`;

interface JobRunnerOptions {
  database: Database;
  logger: Logger;
  taskList: TaskList;
  /** No job is taken from the queue until this resolves. */
  whenOpen(): Promise<void>;
  onQueued(): void;
}

/** Creates or upgrades Graphile Worker's own schema. */
export async function prepareQueue(database: Database): Promise<void> {
  await runMigrations({ pgPool: database.pool, logger: silent });
  await database.pool.query(FIX_SEARCH_PATHS);
}

/** Graphile Worker, taking jobs from the moment that this is made. */
export class JobRunner {
  readonly #pool: WorkerPool;

  constructor({ database, logger, taskList, whenOpen, onQueued }: JobRunnerOptions) {
    const options = {
      concurrency: JOBS_AT_ONCE,
      pollInterval: POLL_MS,
      noHandleSignals: true,
      noPreparedStatements: true, // A transaction pooler does not keep them.
      forbiddenFlags: () => whenOpen().then(() => null), // Awaited before each look for a job.
      events: queueEvents(onQueued),
      logger: silent,
    };
    this.#pool = runTaskList(options, taskList, queuePool(database, logger));
    this.#pool.promise.catch((error) => logger.error({ err: error }, "the queue did not stop cleanly"));
  }

  /** What this worker's jobs are locked by. */
  get workerId(): string {
    return this.#pool.id;
  }

  /** Graphile also stops by itself, when a newer worker changes its schema. */
  get isTakingJobs(): boolean {
    return !this.#pool._shuttingDown;
  }

  /** Looks for jobs now, for when LISTEN delivers nothing. */
  nudge(jobs: number): void {
    if (this.isTakingJobs) this.#pool.nudge(Math.min(jobs, JOBS_AT_ONCE));
  }

  async stop(): Promise<void> {
    await Promise.allSettled([this.#pool.gracefulShutdown()]);
  }
}

function queueEvents(onQueued: () => void): WorkerEvents {
  const events: WorkerEvents = new EventEmitter();
  // Graphile keeps one connection listening, and mends it. Queued work is announced on that same one.
  events.on("pool:listen:success", ({ client }) => {
    client.on("notification", ({ channel }) => channel === "lenser_queued" && onQueued());
    client.once("drain", () => client.query("listen lenser_queued").then(onQueued, () => {}));
  });
  return events;
}
