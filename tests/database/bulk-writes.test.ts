import { randomUUID } from "node:crypto";
import pg from "pg";
import { describe, expect, onTestFinished, test } from "vitest";
import { collect, useLenser } from "../support/lenser.ts";

const t = useLenser({ worker: () => ({}) });

/** A completed run, with a result for each of these. */
async function storedRun(results) {
  const rows = results.map((_, n) => ({ user_defined_id: `q${n}` }));
  const { evaluation } = await t.lenser.evaluations.importSuite({
    name: randomUUID(),
    cases: rows.map((row) => ({ ...row, input: 1, expected: "a" })),
    outputs: { name: "outputs", rows: rows.map((row, n) => ({ ...row, ...results[n] })) },
  });
  const run = await t.lenser.runs.wait(await t.lenser.runs.queue(evaluation.id));
  return { evaluationId: evaluation.id, run };
}

describe("the triggers that stand for foreign keys", () => {
  test("refuse a row without its parent", async () => {
    const { run } = await storedRun([{ output: "a" }]);
    const result = (runId, caseId) => `
      insert into agents.evaluation_case_results
        (evaluation_run_id, case_id, iteration, user_defined_id, position, weight, tags, case_hash, score, byte_size)
      select ${runId}, ${caseId}, 2, user_defined_id, position, weight, tags, case_hash, score, byte_size
      from agents.evaluation_case_results where evaluation_run_id = '${run.id}'`;
    for (const statement of [
      result("gen_random_uuid()", "case_id"),
      result("evaluation_run_id", "gen_random_uuid()"),
      "insert into agents.outputs (output_set_id, user_defined_id, iteration, output) values (gen_random_uuid(), 'a', 1, '1')",
      `insert into agents.evaluation_cases (evaluation_id, user_defined_id, input, slot, position, since_version)
       values (gen_random_uuid(), 'a', '1', 1, 1, 1)`,
    ]) {
      await expect(t.sql(statement)).rejects.toMatchObject({ code: "23503" });
    }
  });

  test("delete an evaluation's cases, outputs and results with it, and no other's", async () => {
    const [gone, kept] = [await storedRun([{ output: "a" }]), await storedRun([{ output: "a" }])];
    await t.lenser.evaluations.delete(gone.evaluationId);
    const rowsOf = ({ evaluationId, run }) =>
      t.sql(
        `select from agents.evaluation_cases where evaluation_id = $1
         union all select from agents.outputs where output_set_id = $2
         union all select from agents.evaluation_case_results where evaluation_run_id = $3`,
        [evaluationId, run.output_set_id, run.id],
      );
    expect(await rowsOf(gone)).toHaveLength(0);
    expect(await rowsOf(kept)).toHaveLength(3);
  });
});

test("ids are of version 7, start with the time, and grow", async () => {
  const ids = [];
  while (ids.length < 20) ids.push((await t.sql("select agents.new_id() as id"))[0].id);
  expect(ids).toEqual(ids.toSorted());
  for (const id of ids) expect(id).toMatch(/^\w{8}-\w{4}-7\w{3}-[89ab]\w{3}-\w{12}$/);
  expect(Number.parseInt(ids[0].replace("-", "").slice(0, 12), 16) / Date.now()).toBeCloseTo(1, 5);
});

test("exported pages hold the same results, with or without details among them", async () => {
  const { run } = await storedRun([{ output: null }, { error: "down" }, { output: "a", reasoning: "why" }]);
  const page = async (p_cursor, p_limit) =>
    (await t.lenser.supabase.rpc("fn_export_evaluation_results", { p_run_id: run.id, p_cursor, p_limit })).data;
  const [whole, first] = [await page(null, 3), await page(null, 2)];
  const second = await page(first.next_cursor, 2);
  expect([...first.items, ...second.items]).toEqual(whole.items);
  expect([whole.next_cursor, second.next_cursor, first.total]).toEqual([null, null, 3]);
  expect(await collect(t.lenser.results.stream(run.id))).toMatchObject([
    { output: null, error: null },
    { error: "down" },
    { output: "a", reasoning: "why" },
  ]);
});

test("a small run reads no whole table, although the statistics know only a large one", async () => {
  await t.sql("delete from agents.evaluations");
  await storedRun(Array(3000).fill({ output: "a" }));
  await t.sql("analyze");
  const { evaluationId, run } = await storedRun([{ output: "b" }]);
  // Other backends report their counts late, so the steps are repeated in one transaction, which sees its own.
  const client = new pg.Client(t.stack.databaseUrl);
  await client.connect();
  onTestFinished(() => client.end());
  const wholeReads = async () =>
    (
      await client.query(`select relname, seq_scan from pg_stat_xact_user_tables
        where relname in ('evaluation_cases', 'evaluation_case_results') order by relname`)
    ).rows;
  await client.query(`begin; select set_config('request.jwt.claims',
    jsonb_build_object('sub', owner_lenser_id, 'role', 'authenticated')::text, true) from agents.evaluations limit 1`);
  const [{ id }] = (await client.query("select fn_run_evaluation($1) as id", [evaluationId])).rows;
  const before = await wholeReads();
  await client.query("select agents.slots_at($1, 1), agents.finish_run($2, 'cancelled')", [evaluationId, id]);
  await client.query(
    "select fn_compare_runs($1, $1), fn_list_case_changes($1, 'regressed', $1), fn_group_failures($1, $1)",
    [run.id],
  );
  expect(before).toHaveLength(2);
  expect(await wholeReads()).toEqual(before);
});

describe("an import that the unique indexes refuse", () => {
  const twice = (row) => ["a", "b", "a"].map((user_defined_id) => ({ user_defined_id, ...row }));
  const suite = (name) => ({ name, cases: [{ user_defined_id: "a", input: 1 }] });

  test.each([
    [{ cases: twice({ input: 1 }) }, 'Cases 1 and 3 have the same id, "a"'],
    [{ outputs: { name: "o", rows: twice({ output: 1 }) } }, "Outputs 1 and 3 are for the same case"],
    [{ outputs: { name: "o", rows: twice({ output: 1, iteration: 2 }) } }, "Outputs 1 and 3 are for the same case"],
    [{ outputs: { name: "o", rows: [{ user_defined_id: "a", output: 1 }, { output: 1 }] } }, "Give every output an id"],
    [{ outputs: { name: "o", rows: [{ output: 1 }, { output: 1, iteration: "x" }] } }, "Output 2: iteration must be"],
  ])("names the rows, the first time and later: %j", async (fault, message) => {
    const name = randomUUID();
    await expect(t.lenser.evaluations.importSuite({ ...suite(name), ...fault })).rejects.toThrow(message);
    expect((await t.lenser.evaluations.list({ name })).items).toEqual([]);
    await t.lenser.evaluations.importSuite(suite(name));
    await expect(t.lenser.evaluations.importSuite({ ...suite(name), ...fault })).rejects.toThrow(message);
  });
});
