import { allItems } from "@lenser/client";
import { type Evaluation, LenserError, type Run } from "@lenser/contract";
import { z } from "zod";
import type { Session } from "../session.ts";

const isId = (text: string): boolean => z.guid().safeParse(text).success;

export async function findEvaluation({ lenser, workspaceId }: Session, nameOrId: string): Promise<Evaluation> {
  const { items } = await lenser.evaluations.list({ name: nameOrId, workspaceId });
  if (items.length > 1) {
    throw new LenserError(
      `Several evaluations are named "${nameOrId}". Use an id: ${items.map(({ id }) => id).join(", ")}`,
    );
  }
  if (items[0]) return items[0];
  if (isId(nameOrId)) return lenser.evaluations.get(nameOrId);
  throw new LenserError(`There is no evaluation "${nameOrId}". \`lenser runs\` lists them.`);
}

/** A run's id; `NAME#3`; `NAME#baseline`; or `NAME` for that evaluation's latest finished run. */
export async function findRun(session: Session, reference: string): Promise<Run> {
  if (isId(reference)) return session.lenser.runs.get(reference);
  const [, name = reference, which] = /^(.+)#(\d+|baseline)$/s.exec(reference) ?? [];
  const { id } = await findEvaluation(session, name);
  const isMeant = (run: Run): boolean => {
    if (which === undefined) return run.completed_at !== null;
    return which === "baseline" ? run.is_baseline : run.number === Number(which);
  };
  for await (const run of allItems((page) => session.lenser.runs.list(id, page))) if (isMeant(run)) return run;
  throw new LenserError(`"${name}" has no ${which ? `run #${which}` : "finished run"}`);
}
