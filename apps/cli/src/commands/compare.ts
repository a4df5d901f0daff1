import { LenserError } from "@lenser/contract";
import { readBaselineFile } from "../runs/baseline-file.ts";
import { type ConclusionOptions, conclude } from "../runs/conclude.ts";
import { findRun } from "../runs/references.ts";
import { withSession } from "../session.ts";
import { loadSettings } from "../settings/settings.ts";

interface CompareOptions extends ConclusionOptions {
  baseline?: string;
  workspace?: string;
}

export async function compare(reference: string, other: string | undefined, options: CompareOptions): Promise<number> {
  if (other && options.baseline) throw new LenserError("Compare with another run or with --baseline, not with both");
  return withSession(await loadSettings(), { ...options, processName: "lenser compare" }, async (session) => {
    const run = await findRun(session, reference);
    const { name, baseline: stored } = await session.lenser.evaluations.get(run.evaluation_id);
    const [fromFile] = options.baseline ? await readBaselineFile(options.baseline, [name]) : [];
    const baseline = other ? (await findRun(session, other)).id : (fromFile ?? stored?.run_id);
    if (!baseline)
      throw new LenserError(`"${name}" has no baseline. Name a second run, or use \`lenser baseline set\`.`);
    return conclude(session, [await session.lenser.reports.load(run.id, { baseline })], options);
  });
}
