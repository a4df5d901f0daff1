import { asText, type Result, type RunReport } from "@lenser/contract";
import { headline, reasonOf, shortened } from "./phrases.ts";
import { escapeControl } from "./terminal.ts";

const LONGEST_OUTPUT = 4000;

/** A test case for each case, whatever its iterations. A run that ended early adds one error for all that it missed. */
export async function* junitReport(reports: RunReport[]): AsyncGenerator<string> {
  yield '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="lenser">\n';
  for (const report of reports) {
    const { run, evaluationName } = report;
    const { passed, failed, errored } = run.summary.counts;
    const isWhole = run.result_count === run.case_count * run.iterations;
    const errors = isWhole ? errored : 1;
    const suite = xml(evaluationName);
    yield `  <testsuite name="${suite}" tests="${passed + failed + errors}" failures="${failed}" errors="${errors}">\n`;
    yield `    <properties><property name="verdict" value="${xml(headline(report))}"/></properties>\n`;
    for await (const iterations of byCase(report.results())) {
      const isScored = iterations.length === run.iterations && iterations.every(({ error }) => error === null);
      if (isWhole || isScored) yield testCase(suite, iterations);
    }
    if (!isWhole) {
      yield `    <testcase classname="${suite}" name="The run"><error message="${xml(headline(report))}"/></testcase>\n`;
    }
    yield "  </testsuite>\n";
  }
  yield "</testsuites>\n";
}

async function* byCase(results: AsyncIterable<Result>): AsyncGenerator<Result[]> {
  let iterations: Result[] = [];
  for await (const result of results) {
    if (iterations[0] && iterations[0].case_id !== result.case_id) {
      yield iterations;
      iterations = [];
    }
    iterations.push(result);
  }
  if (iterations.length > 0) yield iterations;
}

function testCase(suite: string, iterations: Result[]): string {
  const seconds = iterations.reduce((sum, { latency_ms }) => sum + (latency_ms ?? 0), 0) / 1000;
  const name = xml(iterations[0]?.user_defined_id ?? "");
  const start = `    <testcase classname="${suite}" name="${name}" time="${seconds.toFixed(3)}"`;
  const worst = iterations.find(({ error }) => error !== null) ?? iterations.find(({ has_failed }) => has_failed);
  if (!worst) return `${start}/>\n`;
  const tag = worst.error === null ? "failure" : "error";
  const output = worst.output === null ? "" : xml(shortened(asText(worst.output), LONGEST_OUTPUT));
  return `${start}><${tag} message="${xml(reasonOf(worst))}">${output}</${tag}></testcase>\n`;
}

/** XML 1.0 cannot hold most control characters even as references, so those are spelled out. */
function xml(text: string): string {
  return text
    .replace(/[&<>"\t\r\n]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\ufffe\uffff]/gu, escapeControl);
}
