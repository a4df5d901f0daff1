import type { Work } from "../active-work.ts";
import type { Services } from "../services.ts";

export interface Job {
  key: string;
  work: Work;
  services: Services;
  isWorkerStopping(): boolean;
}

/** An unfinished job goes back in the queue. A RunError fails its work; any other error costs it an attempt. */
export type JobHandler = (job: Job) => Promise<"done" | "unfinished">;
