import { type CaseResult, caseResultSchema, type Page, type Result, resultSchema } from "@lenser/contract";
import { ApiGroup } from "../api-group.ts";
import { allItems, type PageOptions } from "../rpc.ts";

export class Results extends ApiGroup {
  /** In the suite's order, beside their cases. Long values are previews. */
  list(runId: string, options: PageOptions & { onlyFailed?: boolean } = {}): Promise<Page<CaseResult>> {
    const args = { p_run_id: runId, p_only_failed: options.onlyFailed };
    return this.rpc.page("fn_get_evaluation_results", args, caseResultSchema, options);
  }

  get(resultId: string): Promise<CaseResult> {
    return this.rpc.call("fn_get_case_result", { p_result_id: resultId }, caseResultSchema);
  }

  /** Every result with its whole output, holding no more than two pages in memory. */
  stream(runId: string): AsyncIterable<Result> {
    return allItems((page) => this.rpc.page("fn_export_evaluation_results", { p_run_id: runId }, resultSchema, page));
  }
}
