import { LenserError, type RunReport } from "@lenser/contract";
import { startValidation } from "../ground-truths/start-validation.ts";
import { readBaselineFile } from "../runs/baseline-file.ts";
import { conclude } from "../runs/conclude.ts";
import { followRun } from "../runs/follow-run.ts";
import { withSession } from "../session.ts";
import { loadSettings } from "../settings/settings.ts";
import type { EvalOptions } from "../suites/eval-options.ts";
import { findSuites } from "../suites/find-suites.ts";
import { planRuns } from "../suites/plan-runs.ts";
import { startRun } from "../suites/start-run.ts";

export async function evaluate(paths: string[], options: EvalOptions): Promise<number> {
  if (options.prompt !== undefined && !options.model) throw new LenserError("--prompt needs --model");
  const settings = await loadSettings();
  settings.config.concurrency = options.concurrency ?? settings.config.concurrency;
  // The files are read while Postgres starts. A fault in one is thrown below, before anything is stored.
  const suites = findSuites(paths, options);
  suites.catch(() => {});

  return withSession(settings, { ...options, processName: "lenser eval" }, async (session) => {
    // The embedded API reads the schema at its first request, which this lets it do meanwhile too.
    await session.lenser.workers.status();
    const plans = await planRuns(session, await suites, options);
    const names = plans.map(({ name }) => name);
    const baselines = options.baseline ? await readBaselineFile(options.baseline, names) : [];
    const reports: RunReport[] = [];
    for (const [index, plan] of plans.entries()) {
      const runId = await (plan.suite.groundTruth ? startValidation : startRun)(session, plan, options);
      await followRun(session, runId, plan.name);
      reports.push(await session.lenser.reports.load(runId, { baseline: baselines[index] }));
    }
    return conclude(session, reports, options);
  });
}
