import type { ScoringRules } from "@lenser/client";
import { LenserError } from "@lenser/contract";
import { type GroundTruthFile, type GroundTruthOptions, isGroundTruthJson, readGroundTruth } from "@lenser/formats";
import { openFile } from "../files.ts";
import { type CheckedSuite, readOptions } from "../suites/check-suite.ts";
import type { EvalOptions } from "../suites/eval-options.ts";

/** A spreadsheet of right answers looks like any test set, so a flag has to say that it is one. */
export async function isGroundTruth(path: string, options: EvalOptions): Promise<boolean> {
  const { mode, map, idColumn, instructions, emptyCells, documents } = options;
  if (mode ?? map ?? idColumn ?? instructions ?? emptyCells ?? documents) return true;
  return isGroundTruthJson(await openFile(path), readOptions(options));
}

export async function checkGroundTruth(path: string, options: EvalOptions): Promise<CheckedSuite> {
  if (options.check) throw new LenserError(`${path} is a ground truth, which takes --mode and not --check`);
  if (options.rubric && (options.mode ?? options.instructions))
    throw new LenserError("With --rubric, the mode and the instructions belong in the rubric");
  return suiteOf(path, await readTruth(path, options), {});
}

export async function readTruth(
  path: string,
  options: EvalOptions,
  { prompts, mapping }: Pick<GroundTruthOptions, "prompts" | "mapping"> = {},
): Promise<GroundTruthFile> {
  return readGroundTruth(await openFile(path), {
    ...readOptions(options),
    idColumn: options.idColumn,
    emptyCells: options.emptyCells === "not-scored" ? "not_scored" : "blank",
    prompts,
    mapping: { ...mapping, ...options.map },
  });
}

export function suiteOf(path: string, truth: GroundTruthFile, scoringRules: ScoringRules): CheckedSuite {
  return {
    name: truth.name,
    path,
    caseCount: truth.caseCount,
    hasOutputs: false,
    groundTruth: { idColumn: truth.idColumn },
    scoringRules,
    async *rows() {
      for await (const each of truth.cases()) yield { case: each, place: `document "${each.user_defined_id}"` };
    },
  };
}
