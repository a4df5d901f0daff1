import { z } from "zod";
import { jsonSchema } from "../json.ts";
import { queuedWorkSchema } from "./common.ts";

export const workerStatusSchema = z.object({
  workers: z.number(),
  judge_model: z.string().nullable(),
  embedding_model: z.string().nullable(),
  providers: z.array(z.string()),
  /** The caller's runs, team runs and tasks that have not finished. */
  waiting: z.number(),
});
export type WorkerStatus = z.infer<typeof workerStatusSchema>;

export const taskSchema = queuedWorkSchema.extend({
  kind: z.string(),
  done: z.number(),
  total: z.number(),
  result: jsonSchema,
});
export type Task = z.infer<typeof taskSchema>;
