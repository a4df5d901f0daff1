import type { Lenser } from "@lenser/client";
import { fieldsOptionsOf, type RunReport } from "@lenser/contract";
import { forTerminal, type ReportFormat } from "@lenser/formats";
import { printLines, say } from "../console.ts";

/** Of a ground truth's failures, the lowest scores are the ones to show. Any other report stays as it is. */
export async function withWorstFirst(lenser: Lenser, report: RunReport): Promise<RunReport> {
  const { run, rubric, failures } = report;
  if (!fieldsOptionsOf(rubric) || failures.items.length < 2) return report;
  const worst = await lenser.groundTruths.grid(run.id, { order: "worst", limit: failures.items.length });
  const items = await Promise.all(worst.items.map(({ result_id }) => lenser.results.get(result_id)));
  return { ...report, failures: { ...failures, items } };
}

/** A report that a program will read keeps stdout to itself. */
export async function showScript(lenser: Lenser, { run, rubric }: RunReport, format: ReportFormat): Promise<void> {
  const script = fieldsOptionsOf(rubric)?.mode === "script" && (await lenser.groundTruths.script(run.id));
  if (!script) return;
  const lines = ["", "Comparison script", ...script.split("\n").map((line) => `  ${forTerminal(line)}`)];
  if (format === "table") await printLines(lines);
  else say(lines.join("\n"));
}
