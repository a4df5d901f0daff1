import { type ConclusionOptions, conclude } from "../runs/conclude.ts";
import { followRun } from "../runs/follow-run.ts";
import { findRun } from "../runs/references.ts";
import { withSession } from "../session.ts";
import { loadSettings } from "../settings/settings.ts";

export async function rescore(reference: string, options: ConclusionOptions & { workspace?: string }): Promise<number> {
  return withSession(await loadSettings(), { ...options, processName: "lenser rescore" }, async (session) => {
    const { lenser } = session;
    const runId = await lenser.runs.rescore((await findRun(session, reference)).id);
    await followRun(session, runId, reference);
    // A run that replaces the baseline has no use for a comparison with it across rubrics.
    const report = await lenser.reports.load(runId, { baseline: options.setBaseline ? null : undefined });
    return conclude(session, [report], options);
  });
}
