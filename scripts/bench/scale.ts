import assert from "node:assert/strict";
import { passing } from "./data.ts";
import { againstTarget, duration, type Figure, median, msOf, percentile, timed, tries } from "./figure.ts";
import { FIRST_RELEASE, finished, importRecorded, peakMegabytes, type Rig, withRig } from "./rig.ts";

const SMALL = 100_000;
const LARGE = 1_000_000;

interface Sized {
  import: number;
  run: number;
  export: number;
  megabytes: number;
  /** The time of a 10-case run that was queued right behind. */
  behind: number;
  evaluationId: string;
  runId: string;
  tenId: string;
}

type Measure = "import" | "run" | "export" | "megabytes" | "behind";

/** A million cases against a hundred thousand, and what else must stay quick beside them. Each try has a new home. */
export async function scale(): Promise<Figure[]> {
  let besideLarge: Figure[] | undefined;
  let alone = Number.NaN;
  // The sizes and versions take turns, so that a slow spell of the machine does not fall on one alone.
  const rounds = await tries(async () => ({
    small: await withRig((rig) => measure(rig, SMALL)),
    earlier: FIRST_RELEASE ? await withRig((rig) => measure(rig, LARGE), FIRST_RELEASE) : undefined,
    large: await withRig(async (rig) => {
      const sized = await measure(rig, LARGE);
      if (besideLarge) return sized;
      alone = await percentile(0.5, 3, () => runTen(rig, sized.tenId));
      besideLarge = [await editFigure(rig, sized), await pollFigure(rig, sized)];
      return sized;
    }),
  }));
  const medianOf = (side: "small" | "large" | "earlier") => (key: Measure) =>
    median(rounds.map((round) => round[side]?.[key] ?? Number.NaN));
  const [small, large, earlier] = [medianOf("small"), medianOf("large"), medianOf("earlier")];
  const peak = Math.max(...rounds.flatMap((round) => [round.small.megabytes, round.large.megabytes]));
  return [
    againstTarget(
      "A 10-case run queued right behind one of 1,000,000",
      large("behind"),
      3000,
      `alone: ${duration(alone)}`,
    ),
    ...(["import", "run", "export"] as const).map((step) => ({
      work: `1,000,000 cases: ${step}`,
      measured: `${duration(large(step))}, ${(large(step) / small(step)).toFixed(1)} times`,
      limit: `100,000 cases: ${duration(small(step))}`,
      target: "at most 12 times",
      holds: large(step) <= 12 * small(step),
    })),
    ...(FIRST_RELEASE ? (["import", "export"] as const) : []).map((step) => ({
      work: `1,000,000 cases: ${step}, against version 0.1.0`,
      measured: `${(earlier(step) / large(step)).toFixed(1)} times as fast`,
      limit: `0.1.0: ${duration(earlier(step))}`,
      target: "2 times",
      holds: earlier(step) >= 2 * large(step),
    })),
    {
      work: "1,000,000 cases: the worker's peak memory, threads included",
      measured: `${large("megabytes")} MB; the highest try: ${peak} MB`,
      limit: `100,000 cases: ${small("megabytes")} MB`,
      target: "under 250 MB",
      holds: peak < 250,
    },
    ...(besideLarge ?? []),
  ];
}

async function runTen(rig: Rig, tenId: string): Promise<number> {
  return (await finished(rig, await rig.lenser.runs.queue(tenId), passing(10, 3))).ms;
}

async function measure(rig: Rig, count: number): Promise<Sized> {
  const worker = await rig.startWorker();
  const tenId = await importRecorded(rig, "ten", 10, 3);
  const imported = await timed(() => importRecorded(rig, "large", count, 3));
  const runId = await rig.lenser.runs.queue(imported.value);
  const behind = await runTen(rig, tenId);
  const ran = await finished(rig, runId, passing(count, 3));
  const exported = await timed(async () => {
    let seen = 0;
    for await (const _ of rig.lenser.results.stream(runId)) seen += 1;
    assert.equal(seen, count);
  });
  return {
    import: imported.ms,
    run: ran.ms,
    export: exported.ms,
    megabytes: peakMegabytes(worker),
    evaluationId: imported.value,
    runId,
    behind,
    tenId,
  };
}

async function editFigure(rig: Rig, { evaluationId, tenId }: Sized): Promise<Figure> {
  const [ofMany, ofTen] = [await editTime(rig, evaluationId), await editTime(rig, tenId)];
  return againstTarget("Editing one case of 1,000,000", ofMany, 50, `of 10: ${duration(ofTen)}`);
}

async function editTime({ lenser }: Rig, evaluationId: string): Promise<number> {
  const [{ id } = { id: "" }] = (await lenser.cases.list(evaluationId, { limit: 1 })).items;
  let weight = 1;
  return percentile(
    0.5,
    21,
    msOf(() => lenser.cases.update(id, { weight: ++weight })),
  );
}

async function pollFigure(rig: Rig, { evaluationId, runId, tenId: busyId }: Sized): Promise<Figure> {
  const { evaluations, runs, results, workers, baselines } = rig.lenser;
  await rig.database.query("select fn_run_evaluation($1) from generate_series(1, 1000)", [busyId]);
  while ((await workers.status()).waiting > 0) await new Promise((resolve) => setTimeout(resolve, 500));
  const polls = [
    () => evaluations.list(),
    () => evaluations.get(evaluationId),
    () => runs.list(busyId, { limit: 50 }),
    () => runs.get(runId),
    () => results.list(runId, { onlyFailed: true }),
    () => workers.status(),
  ];
  let slowest = 0;
  for (const poll of polls) slowest = Math.max(slowest, await percentile(0.95, 60, msOf(poll)));
  const empty = await percentile(
    0.95,
    60,
    msOf(() => baselines.get(busyId)),
  );
  return againstTarget(
    "The slowest polled RPC, with 1,000 runs and 1,000,000 results, p95",
    slowest,
    50,
    `an empty RPC: ${duration(empty)}`,
  );
}
