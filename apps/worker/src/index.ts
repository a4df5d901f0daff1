export type { WorkerSettings } from "./settings.ts";
export { startWorker, type Worker, type WorkerHealth } from "./start-worker.ts";
