import { fromStoredToolCall, type Json, RunError } from "@lenser/contract";
import { runTarget, type TargetOutcome } from "@lenser/targets";
import type { NewResult, PendingCase, PinnedRun } from "../database/shards.ts";
import type { Services } from "../services.ts";
import { runnableTarget } from "./pinned.ts";

/** An output or the reason that there is none, with what is known of how it came about. */
export type Answer = ({ output: Json; error?: undefined } | { error: string }) &
  Pick<NewResult, "tool_calls" | "steps" | "latency_ms" | "input_tokens" | "output_tokens" | "cost">;

export type AnswerSource = (pending: PendingCase) => Answer | Promise<Answer>;

export function answerSource(run: PinnedRun, services: Services, signal: AbortSignal): AnswerSource {
  if (run.output_set_id) return recorded("The output set has no output for this case");
  if (run.rescored_run_id) return recorded("The rescored run has no output for this case, or its input has changed");
  if (!run.pinned_target) {
    throw new RunError("There is nothing to score: the target has no definition, and no outputs were uploaded");
  }
  const target = runnableTarget(run.pinned_target, services.providers);
  return async ({ input }) => answerOf(await runTarget(target, input, { ...services, signal }));
}

function recorded(whenMissing: string): AnswerSource {
  return (pending) => ({
    ...(pending.has_output ? { output: pending.output } : { error: pending.error ?? whenMissing }),
    tool_calls: pending.tool_calls?.map(fromStoredToolCall),
    steps: pending.steps ?? undefined,
    latency_ms: pending.latency_ms ?? undefined,
  });
}

function answerOf(outcome: TargetOutcome): Answer {
  const trail = { steps: outcome.steps, latency_ms: outcome.latencyMs, ...outcome.usage };
  if (outcome.status === "errored") return { ...trail, error: outcome.error };
  return { ...trail, output: outcome.output, tool_calls: outcome.toolCalls.length ? outcome.toolCalls : undefined };
}
