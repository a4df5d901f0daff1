import type { Trial } from "@lenser/contract";
import { runTarget } from "@lenser/targets";
import { runnableTarget } from "../runs/pinned.ts";
import type { TaskContext } from "./task.ts";

export async function tryTarget({ request, services, signal }: TaskContext): Promise<Trial> {
  const target = runnableTarget(request.target ?? null, services.providers);
  const outcome = await runTarget(target, request.input ?? null, { ...services, signal });
  const trail = { steps: outcome.steps, usage: outcome.usage, latency_ms: outcome.latencyMs };
  return outcome.status === "answered"
    ? { ...trail, output: outcome.output, tool_calls: outcome.toolCalls, error: null }
    : { ...trail, output: null, tool_calls: [], error: outcome.error };
}
