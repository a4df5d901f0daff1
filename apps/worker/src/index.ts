export type { WorkerSettings } from "./settings.ts";
export { startWorker, type Worker } from "./start-worker.ts";
