import {
  fieldsOptionsOf,
  formatDelta,
  formatPercent,
  formatPercentDelta,
  formatScore,
  type RunReport,
} from "@lenser/contract";

/** How a report writes scores and changes. */
export interface Scale {
  top: number;
  score(score: number | null): string;
  delta(delta: number | null): string;
}

const toOne: Scale = { top: 1, score: formatScore, delta: formatDelta };
const toHundred: Scale = { top: 100, score: formatPercent, delta: formatPercentDelta };

/** A ground truth's scores are shown from 0 to 100. */
export function scaleOf({ rubric }: Partial<Pick<RunReport, "rubric">>): Scale {
  return fieldsOptionsOf(rubric) ? toHundred : toOne;
}
