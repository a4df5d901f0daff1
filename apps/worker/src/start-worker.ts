import { runInNewContext } from "node:vm";
import { LenserError, messageOf } from "@lenser/contract";
import { setSandboxWatchdog } from "@lenser/scoring";
import { createHttpClient, createProviders } from "@lenser/targets";
import { ActiveWork } from "./active-work.ts";
import { claimWork } from "./database/claim-work.ts";
import { Database } from "./database/database.ts";
import { signOff, writeHeartbeat } from "./database/heartbeat.ts";
import { recoverWork } from "./database/recover-work.ts";
import { JobRunner } from "./job-runner.ts";
import { createTaskList } from "./jobs/task-list.ts";
import { Repeater } from "./repeater.ts";
import type { Services } from "./services.ts";
import type { WorkerSettings } from "./settings.ts";

const POLL_MS = 1000;
const HEARTBEAT_MS = 2000;
const SHUTDOWN_GRACE_MS = 5000;

export interface Worker {
  /** Starts no more cases, gives calls in flight five seconds, stores what it has, and hands its jobs back. */
  stop(): Promise<void>;
}

export async function startWorker(settings: WorkerSettings): Promise<Worker> {
  const { logger } = settings;
  // A timeout of node:vm is the one thing that can end a long built-in call inside the sandbox.
  setSandboxWatchdog((work, timeout) => runInNewContext("work()", { work }, { timeout }));
  const services = await openServices(settings);
  const { database } = services;
  const active = new ActiveWork();
  let stopping: Promise<void> | undefined;
  let dispatcher: Repeater | undefined;

  const taskList = createTaskList(services, active, () => stopping !== undefined);
  const jobs = new JobRunner(services, taskList, () => dispatcher?.wake());
  await jobs.start();
  await writeHeartbeat(database, jobs.poolId, settings);
  logger.info({ worker: jobs.poolId }, "worker started");

  const repeat = (intervalMs: number, chore: () => Promise<void>): Repeater =>
    new Repeater(intervalMs, chore, (error) => logger.warn({ err: error }, "a periodic chore failed"));
  dispatcher = repeat(POLL_MS, async () => {
    for (const claim of await claimWork(database)) {
      logger.info(claim, "claimed");
      jobs.nudge(claim.jobs);
      dispatcher?.wake();
    }
  });
  const chores = [
    repeat(HEARTBEAT_MS, () => writeHeartbeat(database, jobs.poolId, settings)),
    repeat(HEARTBEAT_MS, () => recoverWork(database, { poolId: jobs.poolId, activeKeys: active.jobKeys }, logger)),
    repeat(POLL_MS, () => active.abortEnded(database)),
  ];

  async function stop(): Promise<void> {
    database.stopRetrying();
    const deadline = setTimeout(() => active.abortAll(), SHUTDOWN_GRACE_MS);
    await Promise.all([dispatcher?.stop(), jobs.stop()]);
    clearTimeout(deadline);
    await Promise.all(chores.map((chore) => chore.stop()));
    await signOff(database, jobs.poolId).catch((error) => logger.warn({ err: error }, "could not sign off"));
    await database.pool.end();
    logger.info({ worker: jobs.poolId }, "worker stopped");
  }

  return { stop: () => (stopping ??= stop()) };
}

async function openServices(settings: WorkerSettings): Promise<Services> {
  const [providers, http] = [createProviders(settings), createHttpClient(settings)];
  const database = new Database(settings.databaseUrl, settings.logger);
  try {
    const { rows } = await database.pool.query("select to_regclass('agents.workers') as workers");
    if (!rows[0]?.workers) throw new Error("it has no Lenser schema. Run `lenser migrate` first");
  } catch (error) {
    await database.pool.end();
    throw new LenserError(`The worker cannot use the database: ${messageOf(error)}`);
  }
  return { settings, database, providers, http };
}
