import { randomUUID } from "node:crypto";
import { expect, onTestFinished, test } from "vitest";
import { Project } from "../support/cli.ts";
import { queueRecorded, runRecorded, startTestWorker, useLenser } from "../support/lenser.ts";

const t = useLenser();
const rows = [{ expected: 1, output: 1 }];
const DAY_MS = 86_400_000;

/** Five completed runs, each with its own output set. Run N was queued 6 - N days ago. No worker is left running. */
async function history() {
  const [name, worker, runs] = [randomUUID(), await startTestWorker(t.stack), []];
  while (runs.length < 5) runs.push(await runRecorded(t.lenser, rows, { name }));
  await worker.stop();
  const id = runs[0].evaluation_id;
  await t.sql(`
    set session_replication_role = replica;
    update agents.evaluation_runs set created_at = now() - (6 - number) * interval '1 day' where evaluation_id = '${id}';
    reset session_replication_role`);
  const left = async () => ({
    runs: (await t.lenser.runs.list(id)).items.map(({ number }) => number),
    sets: (await t.lenser.outputSets.list(id)).total,
  });
  return { id, name, runs, left };
}

const daysAgo = (days: number) => new Date(Date.now() - days * DAY_MS);

test.each([
  [{ keep: 2 }, [5, 4], 2],
  [{ before: daysAgo(3.5) }, [5, 4, 3], 3],
  [{ keep: 4, before: daysAgo(1.5) }, [5, 4, 3, 2], 4],
  [{ keep: 1, before: daysAgo(2.5) }, [5, 4], 2],
  [{ keep: 0 }, [], 1],
])("%j leaves the runs %j and %i output sets, as its dry run says", async (options, runs, sets) => {
  const { id, left } = await history();
  const counts = { runs: 5 - runs.length, output_sets: 5 - sets };
  expect(await t.lenser.runs.prune(id, { ...options, dryRun: true })).toEqual(counts);
  expect(await left()).toEqual({ runs: [5, 4, 3, 2, 1], sets: 5 });
  expect(await t.lenser.runs.prune(id, options)).toEqual(counts);
  expect(await left()).toEqual({ runs, sets });
});

test("the baseline, a run that is being rescored and unfinished runs stay, and those still finish", async () => {
  const { id, name, runs, left } = await history();
  await t.lenser.baselines.set(id, runs[0].id);
  const unfinished = [await t.lenser.runs.rescore(runs[2].id), (await queueRecorded(t.lenser, rows, { name })).runId];
  await t.lenser.runs.prune(id, { keep: 0 });
  expect(await left()).toEqual({ runs: [7, 6, 3, 1], sets: 3 });
  onTestFinished((await startTestWorker(t.stack)).stop);
  for (const runId of unfinished) expect(await t.lenser.runs.wait(runId)).toMatchObject({ score: 1 });
});

test.each([{}, { keep: -1 }])("%j is refused", async (options) => {
  const { evaluation } = await queueRecorded(t.lenser, rows, { run: undefined });
  await expect(t.lenser.runs.prune(evaluation.id, options)).rejects.toMatchObject({ code: "22023" });
});

test("lenser prune takes one evaluation or all, and must be told which runs", async () => {
  const [one, other] = [await history(), await history()];
  const project = new Project({ SUPABASE_URL: t.stack.apiUrl, SUPABASE_SECRET_KEY: t.stack.secretKey });
  onTestFinished(() => project.remove());
  expect(await project.run("prune")).toMatchObject({ code: 2, stderr: expect.stringContaining("--keep") });
  expect(await project.run("prune", "", "--keep", "0")).toMatchObject({ code: 2 });
  expect((await project.run("prune", one.name, "--keep", "1")).stdout).toMatch(new RegExp(`${one.name} +4 +4\\n$`));
  const { items } = JSON.parse((await project.run("prune", "--older-than", "3.5", "--format", "json")).stdout);
  expect(items).toContainEqual({ evaluation: other.name, evaluation_id: other.id, runs: 2, output_sets: 2 });
  expect([(await one.left()).runs, (await other.left()).runs]).toEqual([[5], [5, 4, 3]]);
});
