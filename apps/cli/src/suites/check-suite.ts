import type { ScoringRules } from "@lenser/client";
import { LenserError, type NewCriterion } from "@lenser/contract";
import { FileError, type OutputOptions, type ReadOptions, readRubric, readSuite, type Suite } from "@lenser/formats";
import { validateCriteria, validateExpected } from "@lenser/scoring";
import { warn } from "../console.ts";
import { openFile } from "../files.ts";
import type { EvalOptions } from "./eval-options.ts";

/** A suite that was read to its end without a fault. */
export interface CheckedSuite extends Suite {
  path: string;
  caseCount: number;
  hasOutputs: boolean;
  scoringRules: ScoringRules;
  /** For a ground truth, whose mode and columns are settled once its outputs are known. */
  groundTruth?: { idColumn: string };
}

export async function checkSuite(path: string, options: Partial<EvalOptions>): Promise<CheckedSuite> {
  const suite = await readSuite(await openFile(path), readOptions(options));
  const scoringRules = await scoringRulesOf(suite, path, options);
  let caseCount = 0;
  let hasOutputs = false;
  for await (const row of suite.rows()) {
    caseCount += 1;
    hasOutputs ||= row.output !== undefined;
    await validateExpected(row.case.expected ?? null).catch(blame(path, row.place));
  }
  return { ...suite, rows: () => suite.rows(), path, caseCount, hasOutputs, scoringRules };
}

export function readOptions({ sheet, encoding, delimiter }: Partial<EvalOptions>): ReadOptions {
  return { sheet, encoding, delimiter, onWarning: warn };
}

export function outputOptions({ groundTruth }: CheckedSuite, { encoding, idsFrom }: EvalOptions): OutputOptions {
  if (idsFrom && "instruction" in idsFrom) throw new LenserError("--ids-from instruction: is only for --documents");
  return { ...readOptions({ encoding }), idsFrom, idColumn: groundTruth?.idColumn };
}

export async function scoringRulesOf(
  suite: Suite,
  path: string,
  { rubric, check }: Partial<EvalOptions>,
): Promise<ScoringRules> {
  const valid = async (criteria: NewCriterion[], source: string): Promise<ScoringRules> => ({
    criteria: await validateCriteria(criteria).catch(blame(source)),
  });
  if (rubric) return valid(await readRubric(await openFile(rubric), readOptions({})), rubric);
  if (check) return valid([{ name: check, threshold: 1, check: { type: check } }], "--check");
  return suite.rubric ? valid(suite.rubric, path) : { rubric: suite.preset };
}

function blame(source: string, place?: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof LenserError ? new FileError(source, place, error.message) : error;
  };
}
