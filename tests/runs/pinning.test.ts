import { expect, onTestFinished, test } from "vitest";
import { queueRecorded, resultsOf, startTestWorker, useLenser } from "../support/lenser.ts";

const t = useLenser();
const rows = [
  { expected: "a", output: "a" },
  { expected: "b", output: "b" },
];
const scoringRules = { criteria: [{ name: "right", threshold: 1 }] };

async function finish(runId) {
  const worker = await startTestWorker(t.stack);
  onTestFinished(worker.stop);
  const run = await t.lenser.runs.wait(runId);
  await worker.stop();
  return run;
}

test("what changes after queueing changes neither that run nor an earlier one", async () => {
  const { evaluation, runId: earlier } = await queueRecorded(t.lenser, rows, { scoringRules });
  await finish(earlier);
  const shownBefore = await resultsOf(t.lenser, earlier);
  const queued = await t.lenser.runs.queue(evaluation.id);

  const [first, second] = (await t.lenser.cases.list(evaluation.id)).items;
  await t.lenser.cases.update(first.id, { input: "edited", expected: "z", weight: 9 });
  await t.lenser.cases.delete(second.id);
  await t.lenser.cases.add(evaluation.id, { user_defined_id: "late", input: 3, expected: "c" });
  await t.lenser.rubrics.create(evaluation.id, [{ name: "json", threshold: 1, check: { type: "contains_json" } }]);
  await t.lenser.outputSets.create(evaluation.id, "newer", [{ user_defined_id: "c1", output: "wrong" }]);

  expect(await finish(queued)).toMatchObject({
    score: 1,
    rubric_version: 1,
    cases_version: 1,
    label: "Earlier outputs: recorded",
  });
  expect(await resultsOf(t.lenser, queued)).toMatchObject([
    { input: "c1", expected: "a", weight: 1 },
    { input: "c2", expected: "b" },
  ]);
  expect(await resultsOf(t.lenser, earlier)).toEqual(shownBefore);
});

test("a finished run, its results and its pins cannot be changed even in SQL", async () => {
  const { runId } = await queueRecorded(t.lenser, rows);
  await expect(t.sql("update agents.evaluation_runs set cases_version = 9")).rejects.toThrow("never changes");
  await finish(runId);
  for (const change of ["status = 'running'", "score = 0"]) {
    await expect(t.sql(`update agents.evaluation_runs set ${change} where id = $1`, [runId])).rejects.toThrow(
      "only forward",
    );
  }
  await expect(t.sql("update agents.evaluation_case_results set score = 0")).rejects.toThrow("never changes");
  await expect(t.lenser.runs.cancel(runId)).rejects.toMatchObject({ code: "22023" });
});

test("a baseline is one completed run of its own evaluation, and outlives deletion attempts", async () => {
  const { evaluation, runId } = await queueRecorded(t.lenser, rows);
  const other = await queueRecorded(t.lenser, rows);
  await expect(t.lenser.baselines.set(evaluation.id, runId)).rejects.toThrow("a completed run of that evaluation");
  await finish(other.runId);
  await finish(runId);
  await expect(t.lenser.baselines.set(evaluation.id, other.runId)).rejects.toThrow(
    "a completed run of that evaluation",
  );

  expect(await t.lenser.baselines.get(evaluation.id)).toBeNull();
  expect(await t.lenser.baselines.set(evaluation.id, runId)).toMatchObject({ score: 1, set_by: t.user.id });
  await expect(t.lenser.runs.delete(runId)).rejects.toThrow("This run is the baseline");
  await t.lenser.evaluations.delete(evaluation.id);
  expect(await t.sql("select from agents.evaluation_cases where evaluation_id = $1", [evaluation.id])).toEqual([]);
});

test("a cancelled run stays cancelled, with no score", async () => {
  const { evaluation, runId } = await queueRecorded(t.lenser, rows);
  expect(await t.lenser.workers.status()).toMatchObject({ workers: 0, waiting: 1 });
  await t.lenser.runs.cancel(runId);
  await finish(await t.lenser.runs.queue(evaluation.id));
  expect(await t.lenser.runs.get(runId)).toMatchObject({ status: "cancelled", score: null, result_count: 0 });
});

test("an evaluation with no cases cannot be run", async () => {
  const { id } = await t.lenser.evaluations.create({ name: "empty" });
  await expect(t.lenser.runs.queue(id)).rejects.toMatchObject({
    code: "22023",
    message: 'The evaluation "empty" has no cases',
  });
});
