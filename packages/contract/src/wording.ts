import { asText, isJsonObject, type Json } from "./json.ts";
import type { Comparison, RankedRun, UsageChange } from "./replies/comparisons.ts";
import type { Run } from "./replies/runs.ts";

// How figures are written, the same at a terminal and on a screen.

/** No score is a dash, never 0. */
export function formatScore(score: number | null): string {
  return score === null ? "–" : score.toFixed(3);
}

/** A ground truth's scores are shown from 0 to 100, and only a perfect one as 100. */
export function formatPercent(score: number | null): string {
  return score === null ? "–" : (score < 1 - 1e-9 ? Math.min(score * 100, 99.9) : 100).toFixed(1);
}

/** With its sign, as in +0.045 and −0.012. A change too small for three places gets more, so it never reads as none. */
export function formatDelta(delta: number | null): string {
  if (delta === null) return "–";
  const size = Math.abs(delta);
  if (size < 1e-9) return "±0.000";
  const places = size < 0.0005 ? Math.ceil(-Math.log10(size)) : 3;
  return `${delta < 0 ? "−" : "+"}${size.toFixed(places)}`;
}

/** A ground truth's change, from −100 to 100. */
export function formatPercentDelta(delta: number | null): string {
  return formatDelta(delta).replace(/\d\.(\d+)/, (size, places) => (Number(size) * 100).toFixed(places.length - 2));
}

/** How scores and their changes are written. */
export interface Scale {
  top: number;
  score(score: number | null): string;
  delta(delta: number | null): string;
}

const toOne: Scale = { top: 1, score: formatScore, delta: formatDelta };
const toHundred: Scale = { top: 100, score: formatPercent, delta: formatPercentDelta };

export function scaleFor(isGroundTruth: boolean): Scale {
  return isGroundTruth ? toHundred : toOne;
}

/** With few cases a t interval reaches past ±1, which no difference of scores can. */
export function possiblePart([low, high]: [number, number]): [number, number] {
  return [Math.max(low, -1), Math.min(high, 1)];
}

export function formatInterval(interval: [number, number], format = formatDelta): string {
  return `95% interval ${possiblePart(interval).map(format).join(" to ")}`;
}

export function formatCount(count: number): string {
  // Loading Intl's number formats would add 15 ms to every command.
  return Number.isSafeInteger(count) ? String(count).replace(/\B(?=(\d{3})+$)/g, ",") : count.toLocaleString("en-US");
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** A case's own id, or its input in place of an id that was derived from it. */
export function caseLabel({ user_defined_id, input }: { user_defined_id: string; input: Json }): string {
  if (!/^case-[\da-f]{12}(-|$)/.test(user_defined_id)) return user_defined_id;
  const values = isJsonObject(input) ? Object.values(input) : [input];
  const text = values.map(asText).join(" · ").replace(/\s+/g, " ").trim() || user_defined_id;
  return text.length > 48 ? `${text.slice(0, 47).toWellFormed()}…` : text;
}

export function formatPValue(p: number): string {
  if (p < 1e-300) return "p < 1e-300";
  return `p = ${p < 0.0001 ? p.toExponential(1) : Number(p.toPrecision(3))}`;
}

export function formatMilliseconds(duration: number | null): string {
  return duration === null ? "–" : `${formatCount(Math.round(duration))} ms`;
}

/** In dollars. A cost too small for four places gets more, so it never reads as free. */
export function formatCost(cost: number | null): string {
  if (cost === null) return "–";
  return `$${cost.toFixed(cost > 0 && cost < 0.001 ? Math.min(Math.ceil(-Math.log10(cost)) + 1, 12) : 4)}`;
}

/** The verdict as a sentence, which starts with the verdict's own word. `topScore` is 100 for a ground truth. */
export function describeVerdict(comparison: Comparison, topScore = 1): string {
  const { verdict, paired, groups, regressed, improved, p_value } = comparison;
  const cases = counted(paired, "case") + (groups === null ? "" : ` in ${counted(groups, "group")}`);
  const moved = `${formatCount(regressed)} of ${cases} got worse and ${formatCount(improved)} better`;
  if (verdict === "regressed") return `Regressed: ${moved}, which is more than noise.`;
  if (verdict === "improved") return `Improved: ${moved}, which is more than noise.`;
  if (verdict === "unchanged") return `Unchanged: no score moved in ${cases}.`;
  if (p_value === null) return "Inconclusive: the two runs have no scored case in common.";
  if (p_value < 0.05) {
    return `Inconclusive: ${moved}, which could be noise among this many comparisons. Run it again alone to check.`;
  }
  return [`Inconclusive: ${moved}, which could be noise.`, ...describeReach(comparison, topScore)].join(" ");
}

function describeReach(
  { method, detectable_change, more_cases, iterations_needed }: Comparison,
  top: number,
): string[] {
  if (method === "betting") return [];
  const reach =
    detectable_change === null
      ? "These cases are too few to find a change of any size reliably."
      : `This suite finds a change of ${Number((top * detectable_change).toPrecision(2))} about 80% of the time.`;
  if (more_cases === null) return [reach];
  const cases = counted(Number(more_cases.toPrecision(2)), "more case");
  const iterations = iterations_needed ? `, or ${iterations_needed} iterations of both runs if answers vary` : "";
  return [reach, `To settle this one, use about ${cases}${iterations}.`];
}

/** The interval and the p-value. Null when no case is paired. */
export function describeEvidence(
  comparison: Pick<Comparison, "interval" | "p_value"> & Partial<Comparison>,
  format = formatDelta,
): string | null {
  const { interval, p_value, adjusted_p_value = null, method } = comparison;
  if (p_value === null) return null;
  const isTooNarrow = interval && interval[0] * interval[1] > 0 && p_value >= 0.05;
  return [
    interval && formatInterval(interval, format) + (isTooNarrow ? " (too narrow, as few cases moved)" : ""),
    formatPValue(p_value),
    adjusted_p_value !== null && `adjusted ${formatPValue(adjusted_p_value)}`,
    method === "betting" && "valid for an early stop",
  ]
    .filter(Boolean)
    .join(", ");
}

export function describeNewCases({ new_cases }: Comparison, format = formatScore): string | null {
  if (!new_cases) return null;
  const { cases, failed, score } = new_cases;
  return `${counted(cases, "case")} with no baseline scored ${format(score)}, and ${formatCount(failed)} failed`;
}

/** Such as +12%. */
export function formatGrowth({ baseline_mean, delta }: UsageChange): string {
  if (Math.abs(delta) < 1e-12) return "±0%";
  if (baseline_mean === 0) return "up from 0";
  const percent = Math.abs((100 * delta) / baseline_mean);
  return `${delta < 0 ? "−" : "+"}${percent < 100 ? Number(percent.toFixed(1)) : formatCount(Math.round(percent))}%`;
}

/** The paired change in latency, tokens and cost, as far as both runs know them. */
export function describeUsageChange({ usage }: Comparison): string | null {
  const figures = [
    ["latency", usage.latency_ms, formatMilliseconds],
    ["tokens", usage.tokens, (tokens: number) => formatCount(Math.round(tokens))],
    ["cost", usage.cost, formatCost],
  ] as const;
  const changes = figures.flatMap(([name, change, format]) =>
    change ? `${name} ${format(change.baseline_mean)} → ${format(change.mean)} (${formatGrowth(change)})` : [],
  );
  return changes.join(", ") || null;
}

/** A target from a flag is named after what it calls, so its name and its `local` setting would say the same. */
export function distinctDifferences({ differences }: Comparison): Comparison["differences"] {
  const target = differences.find(({ name }) => name === "target");
  return differences.filter(
    ({ name, before, after }) => name !== "local" || before !== target?.before || after !== target.after,
  );
}

/** A long value, such as a prompt, is only named. */
export function describeDifferences(comparison: Comparison): string | null {
  const described = distinctDifferences(comparison).map(({ name, before, after }) => {
    const values = [before ?? "none", after ?? "none"];
    return values.some((value) => value.length > 60 || value.includes("\n")) ? name : `${name} ${values.join(" → ")}`;
  });
  return described.join("; ") || null;
}

/** Why a run has only some of the suite's cases. Null for a whole one. */
export function describePartialRun({ is_partial, case_count, iterations, summary }: Run): string | null {
  if (!summary?.stopped_early)
    return is_partial ? `This run has only ${counted(case_count, "chosen case")} of the suite` : null;
  const { cases, calls_saved } = summary.stopped_early;
  const saved = `${formatCount(calls_saved)} of ${counted(case_count * iterations, "call")}`;
  return `Stopped early: ${counted(cases, "case")} were enough, which saved ${saved}`;
}

export const FLIPPED_BEFORE = "flipped before with nothing changed";

export const STANDINGS: Record<RankedRun["standing"], string> = {
  best: "best",
  tied: "cannot be told apart",
  worse: "worse",
};
