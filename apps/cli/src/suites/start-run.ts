import type { NewCase } from "@lenser/contract";
import { z } from "zod";
import type { Session } from "../session.ts";
import type { EvalOptions } from "./eval-options.ts";
import type { Plan } from "./plan-runs.ts";

/** Imports the plan's suite and queues its run, all at once or not at all. Returns the run's id. */
export async function startRun(
  { lenser, workspaceId, signal }: Pick<Session, "lenser" | "workspaceId" | "signal">,
  { name, suite, outputs, target, modelId }: Plan,
  { iterations, concurrency }: Partial<EvalOptions>,
): Promise<string> {
  async function* cases(): AsyncGenerator<NewCase> {
    for await (const row of suite.rows()) {
      signal.throwIfAborted();
      yield row.case;
    }
  }
  const { run_id } = await lenser.evaluations.importSuite({
    name,
    workspaceId,
    cases: cases(),
    scoringRules: suite.scoringRules,
    changes: {
      description: suite.description,
      iterations: suite.iterations ?? 1,
      target_type: target?.target_type,
      target_id: target?.id,
    },
    outputs,
    run: { modelId, iterations, concurrency },
  });
  return z.string().parse(run_id);
}
