import type { Lenser } from "@lenser/client";
import type { RunReport } from "@lenser/contract";
import { fieldsCheckOf, forTerminal, type ReportFormat } from "@lenser/formats";
import { printLines, say } from "../console.ts";

const UNREAD = "The evaluation instructions were not read: rules mode uses no model.";

/** A ground truth's report as it is shown. Any other stays as it is. */
export async function forShowing(lenser: Lenser, report: RunReport): Promise<RunReport> {
  const check = fieldsCheckOf(report.rubric);
  if (!check) return report;
  const isUnread = check.mode === "rules" && check.evaluation_instructions;
  const warnings = isUnread ? [...report.warnings, UNREAD] : report.warnings;
  return { ...report, warnings, failures: await worstFailures(lenser, report) };
}

/** Of a ground truth's failures, the lowest scores are the ones to show. */
async function worstFailures(lenser: Lenser, { run, failures }: RunReport): Promise<RunReport["failures"]> {
  if (failures.items.length < 2) return failures;
  const worst = await lenser.groundTruths.grid(run.id, { order: "worst", limit: failures.items.length });
  const items = await Promise.all(worst.items.map(({ result_id }) => lenser.results.get(result_id)));
  return { ...failures, items };
}

/** A report that a program will read keeps stdout to itself. */
export async function showScript(lenser: Lenser, { run, rubric }: RunReport, format: ReportFormat): Promise<void> {
  const script = fieldsCheckOf(rubric)?.mode === "script" && (await lenser.groundTruths.script(run.id));
  if (!script) return;
  const lines = ["", "Comparison script", ...script.split("\n").map((line) => `  ${forTerminal(line)}`)];
  if (format === "table") await printLines(lines);
  else say(lines.join("\n"));
}
