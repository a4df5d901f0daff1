import { fieldsOptionsOf, formatDelta, formatPercent, formatScore, type RunReport } from "@lenser/contract";

/** How a report writes scores and changes. */
export interface Scale {
  score(score: number | null): string;
  delta(delta: number | null): string;
}

const toOne: Scale = { score: formatScore, delta: formatDelta };

const toHundred: Scale = {
  // Rounding must not make a flaw look perfect.
  score: formatPercent,
  delta: (delta) =>
    formatDelta(delta).replace(/\d\.(\d+)/, (size, places) => (Number(size) * 100).toFixed(places.length - 2)),
};

/** A ground truth's scores are shown from 0 to 100. */
export function scaleOf({ rubric }: Partial<Pick<RunReport, "rubric">>): Scale {
  return fieldsOptionsOf(rubric) ? toHundred : toOne;
}
