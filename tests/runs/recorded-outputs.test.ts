import { randomUUID } from "node:crypto";
import { describe, expect, test } from "vitest";
import { collect, queueRecorded, resultsOf, runRecorded, useLenser } from "../support/lenser.ts";

const t = useLenser({ worker: () => ({}) });
const criteria = [{ name: "right", threshold: 1 }];

describe("a run of recorded outputs", () => {
  test("is the weighted mean of its scored cases, with errors counted beside it", async () => {
    const rows = [
      { expected: "yes", output: "Yes", weight: 3 },
      { expected: "yes", output: "no", weight: 0.5 },
      { expected: "yes", output: "", weight: 0.5 },
      { expected: "yes", weight: 100 },
    ];
    const run = await runRecorded(t.lenser, rows, { scoringRules: { criteria } });
    expect(run).toMatchObject({ status: "completed", score: 0.75, rubric_version: 1, failed_result_count: 3 });
    expect(run.summary).toMatchObject({
      counts: { total: 4, passed: 1, failed: 2, errored: 1 },
      criteria: [{ name: "right", score: 0.75, failed: 2 }],
    });
    expect((await resultsOf(t.lenser, run.id, { onlyFailed: true })).map((r) => [r.score, r.passed, r.error])).toEqual([
      [0, false, null],
      [0, false, null],
      [null, false, "The output set has no output for this case"],
    ]);
  });

  test("without a rubric leaves passed null, and a score below 1 has failed", async () => {
    const run = await runRecorded(t.lenser, [
      { expected: 4, output: "4" },
      { expected: { a: 1, b: 2 }, output: { a: 1, b: 3 } },
    ]);
    expect(run.summary.counts).toEqual({ total: 2, passed: 1, failed: 1, errored: 0 });
    expect(await resultsOf(t.lenser, run.id, { onlyFailed: true })).toMatchObject([{ score: 0.5, passed: null }]);
  });

  test("with nothing scored fails, and has no score", async () => {
    const run = await runRecorded(t.lenser, [{ output: "there is no expected value" }]);
    expect(run).toMatchObject({ status: "failed", score: null, error: expect.stringContaining("No case could be") });
  });

  test("with no target and no outputs fails and says so", async () => {
    const { id } = await t.lenser.evaluations.create({ name: "bare", targetId: randomUUID(), cases: [{ input: 1 }] });
    const run = await t.lenser.runs.wait(await t.lenser.runs.queue(id));
    expect(run).toMatchObject({ status: "failed", error: expect.stringContaining("no definition, and no outputs") });
  });

  test("with a regex that only the worker can find broken fails before any result", async () => {
    const { evaluation } = await queueRecorded(t.lenser, [{ expected: 1, output: 1 }]);
    const broken = [{ name: "n", threshold: 1, check: { type: "number", extract: "(" } }];
    await expect(t.lenser.rubrics.create(evaluation.id, broken)).rejects.toThrow(/extract/);
    await t.sql("select fn_create_evaluation_rubric($1, $2)", [evaluation.id, JSON.stringify(broken)]);
    const run = await t.lenser.runs.wait(await t.lenser.runs.queue(evaluation.id));
    expect(run).toMatchObject({ status: "failed", result_count: 0, error: expect.stringContaining("extract") });
  });

  test("averages iterations, and marks mixed ones flaky", async () => {
    const outputs = [["a", "a"], ["a", "b"], ["a"]].flatMap((each, index) =>
      each.map((output, turn) => ({ position: index + 1, iteration: turn + 1, output })),
    );
    const rows = [{ expected: "a" }, { expected: "a" }, { expected: "a" }];
    const run = await runRecorded(t.lenser, rows, { outputs: { name: "twice", rows: outputs } });
    expect(run).toMatchObject({ iterations: 2, score: 0.75, result_count: 6 });
    expect(run.summary).toMatchObject({ flaky: 1, counts: { passed: 1, failed: 1, errored: 1 } });
    expect(run.summary.criteria[0].score).toBe(0.75);
  });

  test("sums up fields, and warns of unknown paths and unmatched outputs", async () => {
    const check = { type: "json_multi_field_match", fields: ["town", "zip", "zap"] };
    const expected = { town: "Leeds", zip: "1" };
    const rows = [
      { user_defined_id: "c1", output: expected },
      { user_defined_id: "c2", output: { town: "Leeds", zip: "2" } },
      { user_defined_id: "stray", output: expected },
    ];
    const { summary } = await runRecorded(t.lenser, [{ expected }, { expected }], {
      scoringRules: { criteria: [{ name: "address", threshold: 1, check }] },
      outputs: { name: "addresses", rows },
    });
    expect(summary.fields).toEqual({ town: 1, zip: 0.5, zap: 1 });
    expect(summary.warnings).toEqual([expect.stringContaining('"zap"'), "No case has the id of 1 output: stray."]);
  });
});

describe("fn_run_evaluation ends in a completed run", () => {
  test("from plain SQL", async () => {
    const { evaluation } = await queueRecorded(t.lenser, [{ expected: 1, output: 1 }]);
    const [{ id }] = await t.sql(`select fn_run_evaluation('${evaluation.id}', null) as id`);
    expect(await t.lenser.runs.wait(id)).toMatchObject({ status: "completed", score: 1 });
  });

  test("from supabase-js, on the newest output set", async () => {
    const { evaluation } = await queueRecorded(t.lenser, [{ expected: 1, output: 1 }]);
    await t.lenser.outputSets.create(evaluation.id, "newer", [{ output: 2 }]);
    const { data } = await t.lenser.supabase.rpc("fn_run_evaluation", { p_evaluation_id: evaluation.id });
    expect(await t.lenser.runs.wait(data)).toMatchObject({ status: "completed", score: 0, label: "newer" });
  });
});

describe("awkward values", () => {
  test("NUL and lone surrogates become U+FFFD, and their batch is kept", async () => {
    const value = { "k\u0000": "a\ud800b \\u0000" };
    const run = await runRecorded(t.lenser, [
      { id: "x\u0000", expected: value, output: value },
      { expected: { a: 1 }, output: '{"a": "\\u0000", "\\udc00": 1}' },
    ]);
    const [first, second] = await resultsOf(t.lenser, run.id);
    expect(first).toMatchObject({ user_defined_id: "x\uFFFD", score: 1, output: { "k\uFFFD": "a\uFFFDb \\u0000" } });
    expect(second.score).toBe(0);
  });

  test("ids above 2^53 that were stored through SQL keep their last digit", async () => {
    const cases =
      '[{"input": 1, "expected": {"id": 9007199254740993}}, {"input": 2, "expected": {"id": 9007199254740993}}]';
    const outputs = '[{"output": {"id": 9007199254740993}}, {"output": {"id": 9007199254740992}}]';
    const create = "select fn_create_evaluation_with_cases('big', 'agent', null, $1, p_owner_lenser_id => $2) as made";
    const { id } = (await t.sql(create, [cases, t.user.id]))[0].made;
    await t.sql("select fn_create_output_set($1, 'big', $2)", [id, outputs]);
    const run = await t.lenser.runs.wait(await t.lenser.runs.queue(id));
    expect(await resultsOf(t.lenser, run.id)).toMatchObject([
      { score: 1, expected: { id: "9007199254740993" } },
      { score: 0 },
    ]);
  });

  test("__proto__ is an ordinary key, and a null output is scored", async () => {
    const [expected, output] = ['{"__proto__": 1}', '{"__proto__": 2}'].map((text) => JSON.parse(text));
    const run = await runRecorded(t.lenser, [
      { expected, output },
      { expected: "text", output: null },
    ]);
    const results = await resultsOf(t.lenser, run.id);
    expect(results.map(({ score }) => score)).toEqual([0, 0]);
    expect(JSON.stringify(results[0].output)).toBe('{"__proto__":2}');
  });

  test("megabyte values are previews in a list, and whole on demand and in an export", async () => {
    const long = "ab".repeat(1_500_000);
    const run = await runRecorded(t.lenser, Array(5).fill({ expected: { contains: "ba" }, output: long }));
    const [listed] = await resultsOf(t.lenser, run.id);
    expect(listed).toMatchObject({ is_preview: true, output: `${long.slice(0, 500)}…`, score: 1 });
    expect((await t.lenser.results.get(listed.id)).output === long).toBe(true);
    expect((await collect(t.lenser.results.stream(run.id))).map(({ output }) => output === long)).toEqual(
      Array(5).fill(true),
    );
  });

  test("more than a thousand cases are all counted and listed, in order", async () => {
    const rows = Array.from({ length: 2500 }, (_, index) => ({ expected: index, output: index % 2 ? index : -1 }));
    const run = await runRecorded(t.lenser, rows);
    expect(run.summary.counts).toEqual({ total: 2500, passed: 1250, failed: 1250, errored: 0 });
    const exported = await collect(t.lenser.results.stream(run.id));
    expect(exported.map(({ user_defined_id }) => user_defined_id)).toEqual(rows.map((_, index) => `c${index + 1}`));
    expect(await resultsOf(t.lenser, run.id, { onlyFailed: true, limit: 1100 })).toHaveLength(1250);
  });
});
