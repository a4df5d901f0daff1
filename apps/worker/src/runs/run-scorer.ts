import type { Criterion, Judge, Verdict } from "@lenser/contract";
import { compileRubric } from "@lenser/scoring";
import pLimit from "p-limit";
import { scriptStore } from "../database/scripts.ts";
import type { NewResult, PendingCase, PinnedRun } from "../database/shards.ts";
import { modelServices, type Services } from "../services.ts";
import { type Answer, answerSource } from "./answers.ts";

/** Gives no result when `mayStart` says no at the moment that the case's turn has come. */
export type RunScorer = (pending: PendingCase, mayStart: () => boolean) => Promise<NewResult | undefined>;

/**
 * All the shards of a run in this worker share one scorer, and so one concurrency limit: no slot idles at a shard's
 * end. Throws a RunError for a broken rubric or target, before anything is called.
 */
export async function createRunScorer(run: PinnedRun, services: Services, signal: AbortSignal): Promise<RunScorer> {
  const concurrency = run.concurrency ?? services.settings.concurrency;
  const [targetSlots, judgeSlots] = [pLimit(concurrency), pLimit(concurrency)];
  const models = modelServices(services, run.owner_lenser_id, signal);
  const judge: Judge = (question, read) => judgeSlots(() => models.judge(question, read));
  const scripts = run.rubric_id ? scriptStore(services.database, run.rubric_id) : undefined;
  const score = await compileRubric(run.criteria as Criterion[] | null, { ...models, judge, scripts });
  const answerFor = answerSource(run, services, signal);

  return async (pending, mayStart) => {
    const start = (): ReturnType<typeof answerFor> | undefined => (mayStart() ? answerFor(pending) : undefined);
    const answer = await (run.pinned_target ? targetSlots(start) : start());
    if (!answer) return undefined;
    if (answer.error !== undefined) return resultOf(pending, answer, { status: "errored", error: answer.error });
    const { input, expected } = pending;
    const verdict = await score({ input, expected, output: answer.output, toolCalls: answer.tool_calls });
    return resultOf(pending, answer, verdict);
  };
}

function resultOf(pending: PendingCase, answer: Answer, verdict: Verdict): NewResult {
  const { case_id, iteration, user_defined_id, position, weight, tags, case_hash } = pending;
  const known = { case_id, iteration, user_defined_id, position, weight, tags, case_hash, ...answer };
  if (verdict.status === "errored") return { ...known, score: null, passed: false, error: verdict.error };
  return { ...known, score: verdict.score, passed: verdict.passed, criteria: verdict.criteria };
}
