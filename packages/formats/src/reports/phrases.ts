import {
  type Comparison,
  type CriterionResult,
  caseLabel,
  counted,
  describeVerdict,
  fieldsOptionsOf,
  formatCount,
  formatInterval,
  formatPValue,
  formatScore,
  type RunReport,
  type ScoreChange,
} from "@lenser/contract";
import { type Scale, scaleOf } from "./scale.ts";

// What the formats for people say. Each format escapes these itself, since most hold users' text.

export function headline({ run, comparison, rubric }: RunReport): string {
  if (run.status === "cancelled") return "Cancelled: this run has no score.";
  if (run.status === "failed") return `Failed: ${run.error}`;
  if (comparison) return describeVerdict(comparison, scaleOf({ rubric }).top);
  const { passed, total } = run.summary.counts;
  return `${formatCount(passed)} of ${counted(total, "case")} passed. There is no baseline to compare with.`;
}

export function facts({ run, comparison, rubric }: RunReport): [label: string, text: string][] {
  const scale = scaleOf({ rubric });
  const { counts, flaky, usage } = run.summary;
  const cases = (["passed", "failed", "errored"] as const).map((kind) => `${formatCount(counts[kind])} ${kind}`);
  const against = comparison
    ? ` (${scale.delta(comparison.delta)} from ${scale.score(comparison.baseline_score)})`
    : "";
  const lines: [string, string | null | false][] = [
    ["Score", scale.score(run.score) + against],
    ["Cases", `${cases.join(", ")} of ${formatCount(counts.total)}${flaky ? `; ${formatCount(flaky)} flaky` : ""}`],
    ["Paired", comparison && evidence(comparison, scale)],
    [
      "Latency",
      usage.latency_p50_ms !== null &&
        `p50 ${milliseconds(usage.latency_p50_ms)}, p95 ${milliseconds(usage.latency_p95_ms)}`,
    ],
    [
      "Tokens",
      usage.input_tokens !== null &&
        `${formatCount(usage.input_tokens)} in, ${formatCount(usage.output_tokens ?? 0)} out`,
    ],
    ["Cost", usage.cost !== null && `$${usage.cost.toFixed(4)}`],
  ];
  return lines.filter((line): line is [string, string] => Boolean(line[1]));
}

function milliseconds(duration: number | null): string {
  return `${formatCount(Math.round(duration ?? 0))} ms`;
}

function evidence({ mean_difference, interval, p_value }: Comparison, scale: Scale): string | null {
  if (p_value === null) return null;
  const range = interval && formatInterval(interval, scale.delta);
  return [scale.delta(mean_difference), range, formatPValue(p_value)].filter(Boolean).join(", ");
}

export interface Section {
  title: string;
  header: string[];
  rows: string[][];
}

/** The cases to look at first, and then the scores of the parts. */
export function sections(report: RunReport): Section[] {
  const { run, comparison } = report;
  const ownFields = Object.entries(run.summary.fields).map(([name, score]) => ({ name, score }));
  const criteria = comparison?.criteria ?? run.summary.criteria;
  const truth = fieldsOptionsOf(report.rubric);
  const placeOf = ({ name }: { name: string }): number => truth?.prompts?.indexOf(name) ?? 0;
  const fields = [...(comparison?.fields ?? ownFields)].sort((one, other) => placeOf(one) - placeOf(other));
  const scale = scaleOf(report);
  return [
    ...caseSections(report),
    partSection("Criteria", criteria.length > 1 ? criteria : [], scale),
    partSection(truth ? "Prompts" : "Fields", fields, scale),
    partSection("Tags", comparison?.tags ?? [], scale),
  ].filter(({ rows }) => rows.length > 0);
}

function caseSections({ regressions, failures, run, rubric }: RunReport): Section[] {
  const scale = scaleOf({ rubric });
  const [noun, failuresTitle] = fieldsOptionsOf(rubric) ? ["Document", "Worst documents"] : ["Case", "Failures"];
  const regressed = {
    title: listTitle("Regressions", regressions?.items.length ?? 0, regressions?.total ?? 0),
    header: [noun, "Score", "Reason"],
    rows: (regressions?.items ?? []).map(({ baseline_score, score, result, ...each }) => [
      caseLabel(each),
      `${scale.score(baseline_score)} → ${scale.score(score)}`,
      reasonOf(result),
    ]),
  };
  if (regressed.rows.length > 0 && run.summary.counts.errored === 0) return [regressed];
  const failed = {
    title: listTitle(failuresTitle, failures.items.length, failures.total),
    header: regressed.header,
    rows: failures.items.map((result) => [
      run.iterations > 1 ? `${caseLabel(result)} (iteration ${result.iteration})` : caseLabel(result),
      scale.score(result.score),
      reasonOf(result),
    ]),
  };
  return [regressed, failed];
}

function listTitle(title: string, shown: number, total: number): string {
  return shown < total ? `${title} (first ${shown} of ${formatCount(total)})` : title;
}

function partSection(
  title: string,
  parts: (Pick<ScoreChange, "name" | "score"> & Partial<ScoreChange>)[],
  scale: Scale,
): Section {
  const isCompared = parts.some(({ delta }) => delta !== undefined);
  return {
    title,
    header: ["Name", "Score", ...(isCompared ? ["Change"] : [])],
    rows: parts.map(({ name, score, delta = null }) => [
      name,
      scale.score(score),
      ...(isCompared ? [scale.delta(delta)] : []),
    ]),
  };
}

/** The error, or else why the criteria that failed did so, or else why any scored below 1. */
export function reasonOf({ error, criteria }: { error?: string | null; criteria: CriterionResult[] | null }): string {
  if (error) return `Error: ${error}`;
  const all = criteria ?? [];
  const failed = all.filter(({ passed }) => passed === false);
  return (failed.length > 0 ? failed : all.filter(({ reason }) => reason !== null))
    .map(({ name, reason, score }) => (all.length > 1 ? `${name}: ` : "") + (reason ?? `scored ${formatScore(score)}`))
    .join("; ");
}

export function warningsOf({ warnings, comparison }: RunReport): string[] {
  if (!comparison?.rubric_differs) return warnings;
  return [...warnings, `To rescore the baseline: lenser rescore ${comparison.baseline_run_id} --set-baseline`];
}

export function shortened(text: string, length = 300): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
}
