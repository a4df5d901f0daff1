import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Lenser } from "@lenser/client";
import type { Run } from "@lenser/contract";
import pg from "pg";
import type * as Sdk from "../../apps/cli/src/sdk.ts";
import { Project, repositoryRoot, type Started } from "../../tests/support/cli.ts";
import { cases, criteria, outputs } from "./data.ts";

/** A built checkout of version 0.1.0, to time on the same work. */
export const { FIRST_RELEASE } = process.env;

/** A served stack in a new home, with no worker until one is asked for. */
export interface Rig {
  project: Project;
  link: string;
  lenser: Lenser;
  database: pg.Client;
  startWorker(): Promise<Started>;
}

/** The command and the SDK are both those that were built in `checkout`. */
export async function withRig<Value>(use: (rig: Rig) => Promise<Value>, checkout = repositoryRoot): Promise<Value> {
  const { createLenser }: typeof Sdk = await import(resolve(checkout, "dist", "sdk.js"));
  const project = new Project({}, resolve(checkout));
  try {
    const { link, url } = await project.serve("--no-worker");
    const status = JSON.parse((await project.run("status", "--format=json")).stdout);
    const session = (await fetch(link, { redirect: "manual" })).headers.get("location")?.slice("/#".length);
    const accessToken = async (): Promise<string | null> => new URLSearchParams(session).get("access_token");
    const database = new pg.Client(status.database_url);
    await database.connect();
    const startWorker = async (): Promise<Started> => {
      const worker = project.start(["worker"], { env: { DATABASE_URL: status.database_url } });
      await worker.printed(/worker started/);
      return worker;
    };
    const lenser = createLenser({ url, key: status.publishable_key, accessToken });
    return await use({ project, link, lenser, database, startWorker }).finally(() => database.end());
  } finally {
    await project.remove();
  }
}

export async function importRecorded(
  { lenser }: Rig,
  name: string,
  count: number,
  wrongEvery: number,
): Promise<string> {
  const suite = {
    name,
    cases: cases(count),
    scoringRules: { criteria },
    outputs: { name, rows: outputs(count, wrongEvery) },
  };
  return (await lenser.evaluations.importSuite(suite)).evaluation.id;
}

/** From queued to completed by the database's clock. A run with the wrong result measures nothing. */
export async function finished(
  { lenser, database }: Rig,
  runId: string,
  passed: number,
): Promise<{ run: Run; ms: number }> {
  // Polling through the embedded API would take a tenth of the two cores from the run.
  const unfinished = "select from agents.evaluation_runs where id = $1 and completed_at is null";
  while ((await database.query(unfinished, [runId])).rowCount) await sleep(50);
  const run = await lenser.runs.get(runId);
  assert.deepEqual([run.error, run.summary?.counts.passed, run.summary?.counts.errored], [null, passed, 0]);
  return { run, ms: Date.parse(run.completed_at ?? "") - Date.parse(run.created_at) };
}

/** Of the whole process, its threads included. Linux only. */
export function peakMegabytes({ child }: Started): number {
  return Math.round(Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))?.[1]) / 1024);
}
