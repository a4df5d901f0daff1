import pLimit from "p-limit";
import type { TaskContext } from "./task.ts";

export interface DocumentText {
  file_name: string;
  text: string;
}

/** Visits each document, holding few in memory at once, and counts the task's progress. A deleted one is undefined. */
export async function forEachDocument<Entry extends { id: string }>(
  { id, services: { database, settings }, signal }: TaskContext,
  entries: Entry[],
  visit: (entry: Entry, document: DocumentText | undefined) => Promise<void>,
): Promise<void> {
  let left = entries.length;
  const slots = pLimit(settings.concurrency);
  const visiting = slots.map(entries, async (entry) => {
    signal.throwIfAborted();
    const [document] = await database.query<DocumentText>(
      "select file_name, text from agents.documents where id = $1",
      [entry.id],
    );
    await visit(entry, document);
    const progress = "update agents.tasks set done = greatest(done, total - $2) where id = $1 and status = 'running'";
    await database.query(progress, [id, --left]);
  });
  await visiting.finally(slots.clearQueue);
}
