import { retryingSupabase } from "@lenser/client";
import { openApi } from "@lenser/local-stack";
import { runMigrations } from "graphile-worker";
import { describe, inject, test } from "vitest";
import { createLenser } from "../../apps/cli/src/sdk.ts";
import { collect, queueRecorded, startTestWorker } from "../support/lenser.ts";
import { numbered, workerScene } from "../support/worker-process.ts";

type Scene = Awaited<ReturnType<typeof workerScene>>;

describe.concurrent("a worker whose connection is cut", () => {
  test.for([
    ["as it first looks at the queue", /_private_tasks as tasks \(identifier\) select unnest/, "before"],
    ["as it is handed a job", /attempts = jobs.attempts \+ 1/, "after"],
    ["as it claims a run", /lenser_queue.add_jobs/, "after"],
    ["as it stores results", /store_results/, "after"],
    ["as it completes a job", /delete from "lenser_queue"._private_jobs/, "before"],
  ] as const)("%s goes on, and asks nothing twice", async ([moment, statement, when], { expect, onTestFinished }) => {
    const scene = await workerScene({}, onTestFinished);
    const runId = await scene.queue(numbered(3));
    if (moment === "as it is handed a job") await leaveJobsInQueue(scene, runId);
    const cut = scene.proxy.cutAt(statement, when);
    const providers = { default: { baseUrl: scene.models.url } };
    onTestFinished((await startTestWorker(scene.stack, { databaseUrl: scene.proxy.url, providers })).stop);
    await cut;
    expect(await scene.lenser.runs.wait(runId)).toMatchObject({ status: "completed", score: 1 });
    await expect.poll(() => scene.stack.sql("select from lenser_queue.jobs"), { timeout: 30_000 }).toEqual([]);
    expect(scene.models.requests).toHaveLength(3);
  });
});

/** So that the first look at the queue finds a job. */
async function leaveJobsInQueue({ stack }: Scene, runId: string) {
  await runMigrations({ connectionString: stack.databaseUrl, schema: "lenser_queue" });
  await stack.sql("update agents.evaluation_runs set status = 'running'");
  await stack.sql("select lenser_queue.add_job('evaluation_runs', job_key => $1)", [`${runId}:1:3`]);
}

describe.concurrent("a command whose connection is cut", () => {
  const rows = [1, 2, 3].map((number) => ({ expected: number, output: number }));

  /** The CLI's client on the embedded API, which reaches its database through the proxy. */
  async function commandScene(onTestFinished) {
    const scene = await workerScene({}, onTestFinished);
    const api = await openApi(scene.proxy.url, inject("postgres").secrets);
    onTestFinished(api.close);
    const global = { fetch: (input, init) => api.fetch(new Request(input, init)) };
    const accessToken = async () => scene.user.accessToken;
    const plain = createLenser({ url: "http://localhost", key: scene.stack.publishableKey, accessToken, global });
    return { ...scene, plain, client: createLenser({ supabase: retryingSupabase(plain.supabase, () => {}) }) };
  }

  test("is told that the database is away, also as it is being signed in", async ({ expect, onTestFinished }) => {
    const { plain, proxy } = await commandScene(onTestFinished);
    await plain.workers.status();
    proxy.become("refusing");
    await expect(plain.workers.status()).rejects.toMatchObject({ code: "PGRST000" });
  });

  test("repeats every call that only reads, and no write that could then happen twice", async (context) => {
    const { stack } = await workerScene({}, context.onTestFinished);
    const rpcs = await stack.sql(`select proname as name, provolatile = 'v' as writes
      from pg_proc where pronamespace = 'public'::regnamespace order by proname collate "C"`);
    async function isRepeated(name) {
      const replies = [{ error: { code: "PGRST000", message: "away" } }, { data: 1 }];
      await retryingSupabase({ rpc: async () => replies.shift() }, () => {}).rpc(name);
      return replies.length === 0;
    }
    const repeated = await Promise.all(rpcs.map(({ name }) => isRepeated(name)));
    const names = (writes, isRepeated) =>
      rpcs.filter((rpc, index) => rpc.writes === writes && repeated[index] === isRepeated).map(({ name }) => name);
    context.expect(names(false, false)).toEqual([]);
    context
      .expect(names(true, true))
      .toEqual([
        "fn_get_run_verdicts",
        "fn_import_evaluation_cases",
        "fn_import_suite",
        "fn_register_runner",
        "fn_set_evaluation_baseline",
        "fn_upload_rows",
      ]);
  });

  test("goes on with its import and its report", async ({ expect, onTestFinished }) => {
    const { client, proxy, stack } = await commandScene(onTestFinished);
    onTestFinished((await startTestWorker(stack)).stop);
    const cuts = proxy.cutAt(/public\.fn_upload_rows/, "after").then(() => proxy.cutAt(/"fn_import_suite"/, "before"));
    const { runId } = await queueRecorded(client, rows);
    await Promise.all([cuts, client.runs.wait(runId)]);
    const cut = proxy.cutAt(/public\.fn_export_results_as_json/, "after");
    expect(await collect((await client.reports.load(runId)).results())).toHaveLength(3);
    await cut;
  });

  test("queues no second run when only the answer to its import was lost", async ({ expect, onTestFinished }) => {
    const { client, proxy, stack } = await commandScene(onTestFinished);
    void proxy.sees(/"fn_import_suite"/).then(() => proxy.cutAt(/commit/i, "after"));
    await expect(queueRecorded(client, rows)).rejects.toThrow("Nothing is half stored: run the command again");
    expect(await stack.sql("select case_count from agents.evaluation_runs")).toEqual([{ case_count: 3 }]);
  });
});
