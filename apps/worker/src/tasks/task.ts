import type { JsonObject, ModelServices } from "@lenser/contract";
import type { Services } from "../services.ts";

export interface TaskContext {
  id: string;
  request: JsonObject;
  services: Services;
  models: ModelServices;
  signal: AbortSignal;
}

/** Gives the task's result. It may be run again after a crash. */
export type TaskHandler = (task: TaskContext) => Promise<object>;
