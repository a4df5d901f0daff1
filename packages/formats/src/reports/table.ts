import type { RunReport } from "@lenser/contract";
import picocolors from "picocolors";
import { facts, headline, sections, shortened, warningsOf } from "./phrases.ts";
import { forTerminal, terminalColumns } from "./terminal.ts";

export function* tableReport(reports: RunReport[], { color }: { color: boolean }): Generator<string> {
  const paint = picocolors.createColors(color);
  for (const [index, report] of reports.entries()) {
    const { run, evaluationName } = report;
    const lines = [
      paint.bold(paint[colorOf(report)](forTerminal(headline(report)))),
      "",
      ...terminalColumns([["Run", `${evaluationName}#${run.number}  ${run.label ?? ""}`], ...facts(report)]),
      ...warningsOf(report).map((warning) => paint.yellow(`Warning: ${forTerminal(warning)}`)),
    ];
    for (const { title, header, rows } of sections(report)) {
      const [head = "", ...body] = terminalColumns([header, ...rows.map((row) => row.map((cell) => shortened(cell)))]);
      lines.push("", paint.bold(title), ...[paint.dim(head), ...body].map((line) => `  ${line}`));
    }
    yield `${index > 0 ? "\n" : ""}${lines.join("\n")}\n`;
  }
}

function colorOf({ run, comparison }: RunReport): "red" | "green" | "reset" {
  if (run.status !== "completed" || comparison?.verdict === "regressed") return "red";
  return comparison?.verdict === "improved" ? "green" : "reset";
}
