import { asText, isJsonObject, type Json } from "./json.ts";
import type { Comparison } from "./replies/comparisons.ts";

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

/** With few cases a t interval reaches past ±1, which no difference of scores can. */
export function possiblePart([low, high]: [number, number]): [number, number] {
  return [Math.max(low, -1), Math.min(high, 1)];
}

export function formatInterval(interval: [number, number], format = formatDelta): string {
  return `95% interval ${possiblePart(interval).map(format).join(" to ")}`;
}

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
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

/** The verdict as a sentence, which starts with the verdict's own word. `topScore` is 100 for a ground truth. */
export function describeVerdict(comparison: Comparison, topScore = 1): string {
  const { verdict, paired, regressed, improved, detectable_change } = comparison;
  const moved = `${formatCount(regressed)} of ${counted(paired, "case")} got worse and ${formatCount(improved)} better`;
  if (verdict === "regressed") return `Regressed: ${moved}, which is more than noise.`;
  if (verdict === "improved") return `Improved: ${moved}, which is more than noise.`;
  if (verdict === "unchanged") return `Unchanged: no score moved in ${counted(paired, "case")}.`;
  if (paired === 0) return "Inconclusive: the two runs have no scored case in common.";
  const reach =
    detectable_change === null
      ? "These cases are too few to show a change of any size."
      : `This suite can show a change of about ${Number((topScore * detectable_change).toPrecision(2))} or more.`;
  return `Inconclusive: ${moved}, which could be noise. ${reach}`;
}
