import { type NewOutput, toStorableJson } from "@lenser/contract";
import { runTarget } from "@lenser/targets";
import { z } from "zod";
import { runnableTarget } from "../runs/pinned.ts";
import { forEachDocument } from "./each-document.ts";
import type { TaskContext } from "./task.ts";

const documentsSchema = z.array(z.object({ id: z.string(), user_defined_id: z.string() }));

/** Runs an agent's prompts over its documents. The database then completes the task, with the run that it queued. */
export async function extract(task: TaskContext): Promise<object> {
  const { id, request, services, signal } = task;
  const { database } = services;
  const target = runnableTarget(request.target ?? null, services.providers);
  const stored = await database.query<{ id: string }>(
    "select user_defined_id as id from agents.extracted_outputs where task_id = $1",
    [id],
  );
  const done = new Set(stored.map((row) => row.id));
  const pending = documentsSchema.parse(request.documents).filter(({ user_defined_id }) => !done.has(user_defined_id));

  async function outputOf(text: string): Promise<NewOutput> {
    const outcome = await runTarget(target, text, { ...services, signal });
    return {
      latency_ms: outcome.latencyMs,
      ...(outcome.status === "answered" ? { output: outcome.output } : { error: outcome.error }),
    };
  }

  await forEachDocument(task, pending, async ({ user_defined_id }, document) => {
    const output = document ? await outputOf(document.text) : { error: "The document was deleted" };
    await database.query("insert into agents.extracted_outputs values ($1, $2, $3) on conflict do nothing", [
      id,
      user_defined_id,
      toStorableJson({ user_defined_id, ...output }),
    ]);
  });
  await database.query("select agents.finish_extraction($1, $2)", [id, target.targets[target.root]?.name]);
  return {};
}
