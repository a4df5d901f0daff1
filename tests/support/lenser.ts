import { randomUUID } from "node:crypto";
import { allItems } from "@lenser/client";
import { startWorker, type WorkerSettings } from "@lenser/worker";
import { pino } from "pino";
import { afterAll, beforeAll } from "vitest";
import { createLenser } from "../../apps/cli/src/sdk.ts";
import { createTestStack, type TestStack, type TestUser } from "./stack.ts";

export type Lenser = ReturnType<typeof createLenser>;

/** The SDK as a user, as anon when there is none, or as service_role when given the secret key. */
export function lenserFor(stack: TestStack, user?: TestUser, key = stack.publishableKey) {
  const accessToken = user && (async () => user.accessToken);
  return createLenser({ url: stack.apiUrl, key, accessToken });
}

export function startTestWorker(stack: TestStack, settings: Partial<WorkerSettings> = {}) {
  return startWorker({
    databaseUrl: stack.databaseUrl,
    processName: "lenser worker",
    providers: {},
    concurrency: 8,
    allowedHosts: [],
    allowLoopback: true,
    logger: pino({ level: process.env.TEST_LOG_LEVEL ?? "silent" }),
    ...settings,
  });
}

/** A database for this test file with one user, and a worker if `worker` gives its settings. */
export function useLenser({ worker }: { worker?: () => Partial<WorkerSettings> } = {}) {
  const context = {} as { stack: TestStack; user: TestUser; lenser: Lenser; sql: TestStack["sql"] };
  let running: Awaited<ReturnType<typeof startWorker>> | undefined;
  beforeAll(async () => {
    const stack = await createTestStack();
    const user = await stack.addUser("owner");
    Object.assign(context, { stack, user, lenser: lenserFor(stack, user), sql: stack.sql });
    if (worker) running = await startTestWorker(stack, worker());
  });
  afterAll(async () => {
    await running?.stop();
    await context.stack.close();
  });
  return context;
}

type Row = { id?: string; input?; expected?; output?; weight?: number; tags?: string[] };

/** Imports cases with their recorded outputs and queues a run. A row without `output` has none in the set. */
export async function queueRecorded(lenser: Lenser, rows: Row[], { name = randomUUID(), ...suite } = {}) {
  const named = rows.map((row, index) => ({ ...row, id: row.id ?? `c${index + 1}` }));
  const { evaluation, run_id } = await lenser.evaluations.importSuite({
    name,
    cases: named.map(({ id, input = id, expected, weight, tags }) => ({
      user_defined_id: id,
      input,
      expected,
      weight,
      tags,
    })),
    outputs: {
      name: "recorded",
      rows: named.filter((row) => "output" in row).map(({ id, output }) => ({ user_defined_id: id, output })),
    },
    run: {},
    ...suite,
  });
  return { evaluation, runId: run_id as string };
}

export async function runRecorded(...args: Parameters<typeof queueRecorded>) {
  return args[0].runs.wait((await queueRecorded(...args)).runId);
}

export async function collect<Item>(items: AsyncIterable<Item>) {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export const resultsOf = (lenser: Lenser, runId: string, options = {}) =>
  collect(allItems((page) => lenser.results.list(runId, { ...options, ...page })));
