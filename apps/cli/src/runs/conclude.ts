import type { RunReport } from "@lenser/contract";
import { type ReportFormat, writeReport } from "@lenser/formats";
import { print, say, stdoutHasColor, warn } from "../console.ts";
import { showScript, withWorstFirst } from "../ground-truths/report.ts";
import type { Session } from "../session.ts";
import { applyGate, type GateOptions } from "./gate.ts";

export interface ConclusionOptions extends GateOptions {
  format: ReportFormat;
}

/** Prints the report, applies the gate and sets the baselines. Gives the worst run's exit code. */
export async function conclude({ lenser }: Session, reports: RunReport[], options: ConclusionOptions): Promise<number> {
  const shown = await Promise.all(reports.map((report) => withWorstFirst(lenser, report)));
  await print(writeReport(options.format, shown, { color: stdoutHasColor() }));
  let exitCode = 0;
  for (const report of shown) {
    const { evaluationName: name, run } = report;
    if (options.format !== "table") for (const warning of report.warnings) warn(`${name}: ${warning}`);
    await showScript(lenser, report, options.format);
    const ruling = applyGate(report, options);
    exitCode = Math.max(exitCode, ruling.exitCode);
    if (ruling.exitCode !== 0) {
      say(`${ruling.exitCode === 1 ? "The gate failed" : "No full answer"} for ${name}: ${ruling.reason}`);
      if (options.setBaseline) say("The baseline was not changed.");
    } else if (options.setBaseline) {
      await lenser.baselines.set(run.evaluation_id, run.id);
      say(`${name}#${run.number} is now the baseline.`);
    }
  }
  return exitCode;
}
