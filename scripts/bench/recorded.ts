import assert from "node:assert/strict";
import { formatCount, type Json, type Run } from "@lenser/contract";
import { outputs, passing } from "./data.ts";
import { againstTarget, duration, type Figure, median, msOf, percentile, timed, tries } from "./figure.ts";
import { openingTime } from "./pages.ts";
import { FIRST_RELEASE, finished, importRecorded, type Rig, withRig } from "./rig.ts";

const COUNT = 100_000;

/** 100,000 recorded outputs: scoring them, comparing two runs, and opening one. */
export async function recorded(): Promise<Figure[]> {
  const earlier = FIRST_RELEASE ? await withRig(earlierRate, FIRST_RELEASE) : "";
  return withRig(async (rig) => {
    const { lenser, database } = rig;
    await rig.startWorker();
    const firstResult = await firstResultFigure(rig);
    const { id, first, rate, bareRate } = await scoringRate(rig);
    await lenser.outputSets.create(id, "changed", outputs(COUNT, 4));
    const second = await finished(rig, await lenser.runs.queue(id), passing(COUNT, 4));

    const compare = async (): Promise<void> =>
      assert.equal((await lenser.comparisons.get(second.run.id, first.run.id)).paired, COUNT);
    const join = `
      select sum(a.score - b.score) from agents.evaluation_case_results as a join agents.evaluation_case_results as b using (case_id)
      where a.evaluation_run_id = $1 and b.evaluation_run_id = $2`;
    const bareJoin = await percentile(
      0.5,
      3,
      msOf(() => database.query(join, [first.run.id, second.run.id])),
    );
    const page = await openingTime(rig, `/evaluations/${id}?run=${second.run.id}`, "[aria-label=Results] li");
    return [
      {
        work: "100,000 recorded outputs, queued to completed, one worker",
        measured: describeRate({ rate, bareRate }),
        limit: `bare inserts: ${formatCount(bareRate)} a second${earlier}`,
        target: "55% of bare inserts",
        holds: rate >= 0.55 * bareRate,
      },
      firstResult,
      await tablesFigure(rig),
      againstTarget(
        "Comparing two runs of 100,000 cases",
        await percentile(0.5, 3, msOf(compare)),
        1000,
        `a bare join: ${duration(bareJoin)}`,
      ),
      againstTarget("Opening a run of 100,000 cases in the dashboard", page.ms, 1000, page.limit),
    ];
  });
}

interface Rates {
  rate: number;
  bareRate: number;
}

/** Runs and bare inserts take turns, so that both meet the machine in the same state. */
async function scoringRate(rig: Rig): Promise<Rates & { id: string; first: { run: Run } }> {
  const id = await importRecorded(rig, "recorded", COUNT, 3);
  const measured = await tries(async () => ({
    bareRate: await bareInsertRate(rig),
    ...(await finished(rig, await rig.lenser.runs.queue(id), passing(COUNT, 3))),
  }));
  const rate = Math.round(COUNT / (median(measured.map(({ ms }) => ms)) / 1000));
  return { id, first: measured[0], rate, bareRate: median(measured.map((each) => each.bareRate)) };
}

function describeRate({ rate, bareRate }: Rates): string {
  return `${formatCount(rate)} a second, ${Math.round((100 * rate) / bareRate)}%`;
}

async function earlierRate(rig: Rig): Promise<string> {
  await rig.startWorker();
  return `; 0.1.0: ${describeRate(await scoringRate(rig))}`;
}

/** Batches of 500 on one connection, into a table with two indexes. */
async function bareInsertRate({ database }: Rig): Promise<number> {
  await database.query(`create table bare (
    id uuid primary key default gen_random_uuid(), user_defined_id text unique, score numeric, output jsonb, criteria jsonb
  )`);
  const rows = [...outputs(COUNT, 3)].map((row) => ({
    ...row,
    score: 1,
    criteria: [{ name: "answer", score: 1, passed: true }],
  }));
  const { ms } = await timed(async () => {
    for (let start = 0; start < COUNT; start += 500) {
      await database.query(
        `insert into bare (user_defined_id, score, output, criteria)
         select * from jsonb_to_recordset($1) as batch (user_defined_id text, score numeric, output jsonb, criteria jsonb)`,
        [JSON.stringify(rows.slice(start, start + 500))],
      );
    }
  });
  await database.query("drop table bare");
  return Math.round(COUNT / (ms / 1000));
}

/** Ten cases are stored in one batch, so their first result shows when the run completes. */
async function firstResultFigure(rig: Rig): Promise<Figure> {
  const id = await importRecorded(rig, "ten", 10, 3);
  const ms = await percentile(
    0.95,
    20,
    async () => (await finished(rig, await rig.lenser.runs.queue(id), passing(10, 3))).ms,
  );
  const commit = await percentile(
    0.95,
    20,
    msOf(() => rig.database.query("select txid_current(), pg_notify('bench', '')")),
  );
  return againstTarget("Queued to first result, idle worker, p95", ms, 200, `a commit: ${duration(commit)}`);
}

/** Each output has its table's rows in reverse, and every tenth has one wrong cell. */
async function tablesFigure(rig: Rig): Promise<Figure> {
  const hundred = Array.from({ length: 100 }, (_, n) => n);
  const table = (document: number, isWrong: boolean): Json[] =>
    hundred.map((row) => ({
      description: `Crate ${row} of delivery ${document}`,
      date: `2026-03-${10 + (row % 19)}`,
      quantity: isWrong && row === 0 ? 999 : 1 + (row % 7),
      amount: `$${document + row}.50`,
    }));
  const { evaluation } = await rig.lenser.evaluations.importSuite({
    name: "tables",
    scoringRules: { criteria: [{ name: "fields", threshold: 1, check: { type: "fields", mode: "rules" } }] },
    cases: hundred.map((n) => ({ input: n, expected: { items: table(n, false) } })),
    outputs: { name: "tables", rows: hundred.map((n) => ({ output: { items: table(n, n % 10 === 0).toReversed() } })) },
  });
  const runs = await tries(async () => finished(rig, await rig.lenser.runs.queue(evaluation.id), 90));
  const tenId = await importRecorded(rig, "ten", 10, 3);
  const floor = await tries(async () => finished(rig, await rig.lenser.runs.queue(tenId), passing(10, 3)));
  return againstTarget(
    "100 ground truths with tables of 100 rows, queued to completed",
    median(runs.map(({ ms }) => ms)),
    2000,
    `ten plain cases: ${duration(median(floor.map(({ ms }) => ms)))}`,
  );
}
