import type { Work } from "../active-work.ts";
import type { Services } from "../services.ts";

export interface Job {
  /** The queue has a job of this id only for as long as this worker holds it. */
  id: string;
  key: string;
  work: Work;
  services: Services;
  /** Whether to start nothing more: the worker is stopping, is needed for other work, or may have lost the job. */
  shouldYield(): boolean;
}

/** An unfinished job goes back in the queue. A RunError fails its work; any other error costs it an attempt. */
export type JobHandler = (job: Job) => Promise<"done" | "unfinished">;
