import { EventEmitter } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import {
  Logger as GraphileLogger,
  type Runner,
  run,
  type TaskList,
  type WorkerEvents,
  type WorkerPool,
} from "graphile-worker";
import type { Services } from "./services.ts";

const JOBS_AT_ONCE = 8;
const POLL_MS = 1000;

/** Graphile Worker, started again whenever it gives up, as it does after a long database outage. */
export class JobRunner {
  readonly #services: Services;
  readonly #taskList: TaskList;
  readonly #onQueued: () => void;
  #runner: Runner | undefined;
  #pool: WorkerPool | undefined;
  #isStopped = false;

  constructor(services: Services, taskList: TaskList, onQueued: () => void) {
    this.#services = services;
    this.#taskList = taskList;
    this.#onQueued = onQueued;
  }

  /** What this worker's jobs are locked by. */
  get poolId(): string {
    return this.#pool?.id ?? "";
  }

  async start(): Promise<void> {
    const { database, settings } = this.#services;
    this.#runner = await run({
      pgPool: database.pool,
      taskList: this.#taskList,
      concurrency: JOBS_AT_ONCE,
      pollInterval: POLL_MS,
      parsedCronItems: [],
      noHandleSignals: true,
      noPreparedStatements: true, // A transaction pooler does not keep them.
      events: this.#events(),
      logger: new GraphileLogger(
        () => (level, message) => settings.logger[level === "error" ? "warn" : "debug"](message),
      ),
    });
    void this.#runner.promise.catch(() => {}).then(() => this.#restart());
  }

  /** Looks for jobs now, for when LISTEN delivers nothing. */
  nudge(jobs: number): void {
    this.#pool?.nudge(Math.min(jobs, JOBS_AT_ONCE));
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await this.#runner?.stop().catch(() => {}); // It throws if it had stopped by itself.
  }

  async #restart(): Promise<void> {
    while (!this.#isStopped) {
      await sleep(POLL_MS);
      try {
        if (!this.#isStopped) await this.start();
        return;
      } catch (error) {
        this.#services.settings.logger.warn({ err: error }, "could not start again");
      }
    }
  }

  #events(): WorkerEvents {
    const events: WorkerEvents = new EventEmitter();
    events.on("pool:create", ({ workerPool }) => {
      this.#pool = workerPool;
    });
    // Graphile keeps one connection listening, and mends it. Queued work is announced on that same one.
    events.on("pool:listen:success", ({ client }) => {
      client.on("notification", ({ channel }) => channel === "lenser_queued" && this.#onQueued());
      client.once("drain", () => client.query("listen lenser_queued").then(this.#onQueued, () => {}));
    });
    return events;
  }
}
