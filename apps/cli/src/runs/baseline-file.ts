import { type ReportedRun, reportSchema } from "@lenser/contract";
import { FileError, readJson } from "@lenser/formats";
import { warn } from "../console.ts";
import { openFile } from "../files.ts";

/** The run that an earlier JSON report holds for each of these evaluations, or null where it has none. */
export async function readBaselineFile(path: string, names: string[]): Promise<(ReportedRun | null)[]> {
  const { runs } = await readJson(await openFile(path), reportSchema);
  const isOneToOne = runs.length === 1 && names.length === 1;
  const baselines = names.map((name) => runs.find(({ evaluation }) => isOneToOne || evaluation === name) ?? null);
  if (!baselines.some(Boolean)) throw new FileError(path, undefined, `this report has no run of ${names.join(" or ")}`);

  for (const [index, baseline] of baselines.entries()) {
    if (!baseline) {
      warn(`${path} has no run of ${names[index]}, so that has no baseline.`);
    } else if (baseline.score === null) {
      throw new FileError(path, undefined, `its run of ${baseline.evaluation} did not complete, so it is no baseline`);
    } else if (baseline.evaluation !== names[index]) {
      warn(`${path} is a report of ${baseline.evaluation}, not of ${names[index]}.`);
    }
  }
  return baselines;
}
