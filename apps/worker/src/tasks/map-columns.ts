import type { JsonObject } from "@lenser/contract";
import { readJudgeReply } from "@lenser/scoring";
import { z } from "zod";
import type { TaskContext } from "./task.ts";

const instructions =
  'A spreadsheet has "columns", each with samples of its values. Say which of the "prompts" each column holds the ' +
  "answers to. Use a prompt at most once, and null for a column that fits none.";

const requestSchema = z.object({
  columns: z.array(z.object({ column: z.string(), samples: z.array(z.string()) })),
  prompts: z.array(z.string()),
});

const matchesSchema = z.object({ matches: z.array(z.object({ column: z.string(), prompt: z.string().nullable() })) });

/** Gives each column with its prompt, or with null. */
export function mapColumns({ request, models }: TaskContext): Promise<object> {
  const data = requestSchema.parse(request);
  const { $schema: _, ...replySchema } = z.toJSONSchema(matchesSchema) as JsonObject;
  return models.judge({ instructions, data, replySchema }, (reply) => {
    const { matches } = readJudgeReply(matchesSchema, reply);
    const free = new Set(data.prompts);
    return data.columns.map(({ column }) => {
      const prompt = matches.find((match) => match.column === column)?.prompt ?? null;
      if (prompt !== null && !free.delete(prompt)) throw new Error(`"${prompt}" is no prompt, or is used twice`);
      return [column, prompt];
    });
  });
}
