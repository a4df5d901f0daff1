import type { RunReport } from "@lenser/contract";
import { facts, headline, sections, shortened, warningsOf } from "./phrases.ts";
import { forTerminal } from "./terminal.ts";

// The zero-width space after an @ keeps an output from notifying anyone.
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "@": "@&#8203;" };

/** A summary that fits a pull request's comment, however large the run. */
export function* markdownReport(reports: RunReport[]): Generator<string> {
  for (const report of reports) {
    const blocks = [
      `## ${plain(report.evaluationName)}`,
      `**${plain(headline(report).trim())}**`,
      facts(report)
        .map(([label, text]) => `- ${label}: ${plain(text)}`)
        .join("\n"),
      ...warningsOf(report).map((warning) => `> Warning: ${plain(warning)}`),
      ...sections(report).flatMap(({ title, header, rows }) => [
        `### ${title}`,
        [header, header.map(() => "---"), ...rows].map(tableRow).join("\n"),
      ]),
    ];
    yield `${blocks.join("\n\n")}\n\n`;
  }
}

function tableRow(cells: string[]): string {
  return `| ${cells.map((cell) => plain(shortened(cell))).join(" | ")} |`;
}

function plain(text: string): string {
  return forTerminal(text).replace(/[&<>@\\`*_[\]|~#$!]|:(?=\S)/g, (mark) => ENTITIES[mark] ?? `\\${mark}`);
}
