import type { ImportedSuite, SuiteImport } from "@lenser/client";
import type { NewCase } from "@lenser/contract";
import { z } from "zod";
import type { Session } from "../session.ts";
import type { EvalOptions } from "./eval-options.ts";
import type { Plan } from "./plan-runs.ts";

/** Imports the plan's suite and queues its run, all at once or not at all. Returns the run's id. */
export async function startRun(
  session: Session,
  plan: Plan,
  { iterations, concurrency }: Partial<EvalOptions>,
): Promise<string> {
  const { run_id } = await importPlan(session, plan, { modelId: plan.modelId, iterations, concurrency });
  return z.string().parse(run_id);
}

export function importPlan(
  { lenser, workspaceId, signal, ensureWorker }: Session,
  { name, suite, outputs, target }: Plan,
  run?: SuiteImport["run"],
): Promise<ImportedSuite> {
  async function* cases(): AsyncGenerator<NewCase> {
    for await (const row of suite.rows()) {
      signal.throwIfAborted();
      yield row.case;
    }
  }
  return lenser.evaluations.importSuite({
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
    run,
    // The worker loads while Postgres imports. If it cannot start, following the run says so.
    onUploaded: () => void ensureWorker().catch(() => {}),
  });
}
