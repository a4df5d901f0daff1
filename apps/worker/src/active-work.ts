import { setMaxListeners } from "node:events";
import type { Database } from "./database/database.ts";
import { stillRunning } from "./database/work.ts";

/** A run, team run or task that this worker has a hand in. All its jobs here share one of these. */
export class Work {
  readonly id: string;
  readonly jobKeys: string[] = [];
  readonly #controller = new AbortController();

  constructor(id: string) {
    this.id = id;
    setMaxListeners(0, this.signal);
  }

  /** Aborted when the work has ended, for whatever reason, or the worker can wait for it no longer. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  abort(): void {
    this.#controller.abort();
  }
}

export class ActiveWork {
  readonly #byId = new Map<string, Work>();

  get jobKeys(): string[] {
    return [...this.#byId.values()].flatMap((work) => work.jobKeys);
  }

  async during(id: string, jobKey: string, job: (work: Work) => Promise<void>): Promise<void> {
    const work = this.#byId.get(id) ?? new Work(id);
    this.#byId.set(id, work);
    work.jobKeys.push(jobKey);
    try {
      await job(work);
    } finally {
      work.jobKeys.splice(work.jobKeys.indexOf(jobKey), 1);
      if (work.jobKeys.length === 0) this.#byId.delete(id);
    }
  }

  /** Stops the calls of work that was cancelled, deleted, or failed by another worker. */
  async abortEnded(database: Database): Promise<void> {
    const active = [...this.#byId.values()];
    if (active.length === 0) return;
    const running = await stillRunning(database, [...this.#byId.keys()]);
    for (const work of active) if (!running.has(work.id)) work.abort();
  }

  abortAll(): void {
    for (const work of this.#byId.values()) work.abort();
  }
}
