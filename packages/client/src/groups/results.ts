import {
  type CaseAcrossRuns,
  type CaseResult,
  caseAcrossRunsSchema,
  caseResultSchema,
  type DocumentText,
  documentTextSchema,
  type FailureGroup,
  type FoundResult,
  failureGroupSchema,
  foundResultSchema,
  type Page,
  type PastResult,
  pastResultSchema,
  type Result,
  type ResultFilter,
  resultSchema,
} from "@lenser/contract";
import { z } from "zod";
import { ApiGroup } from "../api-group.ts";
import { allItems, type PageOptions } from "../rpc.ts";

const EXPORT_PAGE = 2500;

export class Results extends ApiGroup {
  /** In the suite's order, beside their cases. Long values are previews. */
  list(runId: string, options: PageOptions & { onlyFailed?: boolean } = {}): Promise<Page<CaseResult>> {
    const args = { p_run_id: runId, p_only_failed: options.onlyFailed };
    return this.rpc.page("fn_get_evaluation_results", args, caseResultSchema, options);
  }

  /** Like `list`, with a filter, and each result beside that of the baseline or the run that is named. */
  search(
    runId: string,
    filter: ResultFilter = {},
    options: PageOptions & { baselineRunId?: string | null } = {},
  ): Promise<Page<FoundResult>> {
    const args = { p_run_id: runId, p_filter: filter, p_baseline_run_id: options.baselineRunId };
    return this.rpc.page("fn_search_results", args, foundResultSchema, options);
  }

  /** The failures in groups, largest first, beside those of the baseline or the run that is named, unless that is itself. */
  groups(runId: string, baselineRunId?: string | null): Promise<FailureGroup[]> {
    const args = { p_run_id: runId, p_baseline_run_id: baselineRunId };
    return this.rpc.call("fn_group_failures", args, z.array(failureGroupSchema));
  }

  /** Of the last 30 runs that had the case, oldest first. The run that is named is among them, however old. */
  history(caseId: string, withRunId?: string): Promise<PastResult[]> {
    const args = { p_case_id: caseId, p_with_run_id: withRunId };
    return this.rpc.call("fn_get_case_history", args, z.array(pastResultSchema));
  }

  /** A row for each case, with its result in each of these runs of one evaluation. */
  across(runIds: string[], options: PageOptions & { onlyDiffering?: boolean } = {}): Promise<Page<CaseAcrossRuns>> {
    const args = { p_run_ids: runIds, p_only_differing: options.onlyDiffering };
    return this.rpc.page("fn_list_cases_across_runs", args, caseAcrossRunsSchema, options);
  }

  /** The document that a ground truth's result is about. Null when its extractor has none with that id. */
  document(resultId: string): Promise<DocumentText | null> {
    return this.rpc.call("fn_get_result_document", { p_result_id: resultId }, documentTextSchema.nullable());
  }

  get(resultId: string): Promise<CaseResult> {
    return this.rpc.call("fn_get_case_result", { p_result_id: resultId }, caseResultSchema);
  }

  /** Every result with its whole output, holding no more than two pages in memory. */
  async *stream(runId: string): AsyncIterable<Result> {
    const unchecked = allItems(({ cursor }) =>
      this.rpc.page("fn_export_results_as_json", { p_run_id: runId }, z.unknown(), { cursor, limit: EXPORT_PAGE }),
    );
    // Checked here, while the database builds the next page.
    for await (const item of unchecked) yield resultSchema.parse(item);
  }
}
