import type { ReportedCase, ReportedRun, Result, RunReport } from "@lenser/contract";

/** Each case is on a line of its own, so that two reports diff well. */
export async function* jsonReport(reports: RunReport[]): AsyncGenerator<string> {
  yield '{"runs": [';
  for (const [index, report] of reports.entries()) {
    const head = JSON.stringify(reportedRun(report), null, 2);
    yield `${index > 0 ? ", " : ""}${head.slice(0, -"\n}".length)},\n  "cases": [`;
    let separator = "";
    for await (const result of report.results()) {
      yield `${separator}\n    ${JSON.stringify(reportedCase(result))}`;
      separator = ",";
    }
    yield "\n  ]\n}";
  }
  yield "]}\n";
}

function reportedRun({ evaluationName, run, rubric, comparison, warnings }: RunReport): Omit<ReportedRun, "cases"> {
  const { counts, fields, usage } = run.summary;
  return {
    evaluation: evaluationName,
    evaluation_id: run.evaluation_id,
    run_id: run.id,
    status: run.status,
    error: run.error,
    score: run.score,
    counts,
    fields,
    usage,
    rubric,
    warnings,
    baseline: comparison && reportedBaseline(comparison),
  };
}

function reportedBaseline(comparison: NonNullable<RunReport["comparison"]>): ReportedRun["baseline"] {
  const { baseline_run_id, baseline_score, warnings: _, ...rest } = comparison;
  return { ...rest, run_id: baseline_run_id, score: baseline_score };
}

function reportedCase(result: Result): ReportedCase {
  return {
    user_defined_id: result.user_defined_id,
    iteration: result.iteration,
    score: result.score,
    passed: result.passed,
    error: result.error,
    output: result.output,
    criteria: (result.criteria ?? []).map((criterion) => ({ ...criterion, fields: criterion.fields ?? {} })),
    weight: result.weight,
    tags: result.tags,
    case_hash: result.case_hash,
    tool_calls: result.tool_calls,
    latency_ms: result.latency_ms,
    input_tokens: result.input_tokens,
    output_tokens: result.output_tokens,
    cost: result.cost,
  };
}
