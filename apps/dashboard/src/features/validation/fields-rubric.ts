import type { JsonObject, Rubric } from "@lenser/contract";
import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { lenser } from "../../lib/lenser.ts";

export const MODES = [
  ["standard", "Standard: a judge model scores what is not exact"],
  ["script", "Script-based: a model writes a script, and a judge takes the rest"],
  ["rules", "Rules: compared by type, with no model"],
] as const;

export interface FieldsOptions {
  mode?: string;
  evaluation_instructions?: string;
  prompts?: string[];
  rules?: Record<string, JsonObject>;
}

async function currentRubric(evaluationId: string): Promise<Rubric | undefined> {
  return (await lenser.rubrics.list(evaluationId, { limit: 1 })).items[0];
}

function optionsOf(rubric: Rubric | undefined): FieldsOptions {
  return (rubric?.criteria.find(({ check }) => check?.type === "fields")?.check ?? {}) as FieldsOptions;
}

export function useFieldsOptions(evaluationId: string): UseQueryResult<FieldsOptions> {
  return useQuery({
    queryKey: ["fields", evaluationId],
    queryFn: async () => optionsOf(await currentRubric(evaluationId)),
  });
}

/** Saves a new rubric version, unless nothing would change. Other criteria stay as they are. */
export async function changeFieldsOptions(evaluationId: string, changes: FieldsOptions): Promise<void> {
  const rubric = await currentRubric(evaluationId);
  const before = optionsOf(rubric);
  const after = { ...before, ...changes, type: "fields" };
  if (!rubric || JSON.stringify(after) === JSON.stringify(before)) return;
  const criteria = rubric.criteria.map((criterion) =>
    criterion.check?.type === "fields" ? { ...criterion, check: JSON.parse(JSON.stringify(after)) } : criterion,
  );
  await lenser.rubrics.create(evaluationId, criteria);
}
