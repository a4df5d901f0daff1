import { counted, formatScore, type RunReport } from "@lenser/contract";
import { scaleOf } from "@lenser/formats";

export const failOnChoices = ["failure", "drop", "significant-drop", "never"] as const;

export interface GateOptions {
  failOn?: (typeof failOnChoices)[number];
  minScore?: number;
  maxErrors: number;
  setBaseline?: boolean;
}

/** 0: the gate held. 1: it did not. 2: there is no full answer. */
export type Ruling = { exitCode: 0 } | { exitCode: 1 | 2; reason: string };

type Judged = Pick<RunReport, "run" | "comparison"> & Partial<Pick<RunReport, "rubric">>;

const TOLERANCE = 1e-9;
const HELD: Ruling = { exitCode: 0 };

export function applyGate(report: Judged, options: GateOptions): Ruling {
  const { run, comparison } = report;
  const { errored } = run.summary.counts;
  if (run.score === null) return { exitCode: 2, reason: run.error ?? "the run was cancelled" };
  if (errored > options.maxErrors) {
    return { exitCode: 2, reason: `${counted(errored, "case")} errored, and --max-errors is ${options.maxErrors}` };
  }
  if (options.setBaseline) return HELD;

  const { minScore } = options;
  const byDefault = comparison ? "drop" : "failure";
  const ruling = failOn(options.failOn ?? (minScore === undefined ? byDefault : "never"), report);
  if (ruling.exitCode !== 0 || minScore === undefined || run.score >= minScore - TOLERANCE) return ruling;
  return { exitCode: 1, reason: `the score of ${formatScore(run.score)} is below --min-score ${minScore}` };
}

function failOn(rule: NonNullable<GateOptions["failOn"]>, { run, comparison, rubric }: Judged): Ruling {
  const failIf = (isBroken: boolean, reason: string): Ruling =>
    isBroken ? { exitCode: 1, reason: `${reason} (--fail-on ${rule})` } : HELD;
  const { failed } = run.summary.counts;
  if (rule === "never") return HELD;
  if (rule === "failure") return failIf(failed > 0, `${counted(failed, "case")} failed`);
  // A gate with nothing to compare would stay green for ever.
  if (!comparison)
    return { exitCode: 2, reason: `--fail-on ${rule} needs a baseline: use --set-baseline or --baseline` };
  if (rule === "drop")
    return failIf(comparison.delta < -TOLERANCE, `the score changed by ${scaleOf({ rubric }).delta(comparison.delta)}`);
  if (comparison.paired === 0) return { exitCode: 2, reason: "no case could be compared with the baseline" };
  return failIf(comparison.verdict === "regressed", "the drop is more than noise");
}
