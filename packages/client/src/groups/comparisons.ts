import {
  type CaseChange,
  type ChangeKind,
  type Comparison,
  caseChangeSchema,
  comparisonSchema,
  type Page,
  type ReportedRun,
} from "@lenser/contract";
import { ApiGroup } from "../api-group.ts";
import type { PageOptions } from "../rpc.ts";
import { discardUpload, withUpload } from "../uploads.ts";

export class Comparisons extends ApiGroup {
  /** Against the evaluation's baseline, unless another of its runs is named. */
  get(runId: string, baselineRunId?: string | null): Promise<Comparison> {
    return this.rpc.call("fn_compare_runs", { p_run_id: runId, p_baseline_run_id: baselineRunId }, comparisonSchema);
  }

  /** The largest change first. */
  listCases(
    runId: string,
    change: ChangeKind,
    options: PageOptions & { baselineRunId?: string | null } = {},
  ): Promise<Page<CaseChange>> {
    const args = { p_run_id: runId, p_change: change, p_baseline_run_id: options.baselineRunId };
    return this.rpc.page("fn_list_case_changes", args, caseChangeSchema, options);
  }

  /** Against a run of an earlier JSON report, which is not stored. Gives the first regressions too. */
  withReport(
    runId: string,
    reported: ReportedRun,
    page?: PageOptions,
  ): Promise<{ comparison: Comparison; regressions: Page<CaseChange> }> {
    const { run_id, score, counts, rubric } = reported;
    return withUpload(this.rpc, reported.cases, async (uploadId) => {
      const args = { p_run_id: runId, p_upload_id: uploadId };
      const p_report = { run_id, score, errored: counts.errored, rubric: rubric ?? undefined };
      const compared = {
        comparison: await this.rpc.call("fn_compare_with_report", { ...args, p_report }, comparisonSchema),
        regressions: await this.rpc.page(
          "fn_list_case_changes",
          { ...args, p_change: "regressed" },
          caseChangeSchema,
          page,
        ),
      };
      await discardUpload(this.rpc, uploadId);
      return compared;
    });
  }
}
