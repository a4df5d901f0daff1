import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openStack } from "@lenser/local-stack";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { embeddedBackend } from "../../apps/cli/src/backend.ts";
import { startTestWorker } from "../support/lenser.ts";
import { migrationDigests, migrationsDir } from "./migration-digests.ts";
import { readEverything } from "./read-everything.ts";
import { readReleased, versions } from "./released.ts";

/** The figures that a release got wrong. The t test gave one moved case p = 0.64, which as a single coin toss has p = 1. */
function withCorrections(key: string, value) {
  const isOneMoveByT = key === "comparison" && value?.test === "paired_t" && value.regressed + value.improved === 1;
  return isOneMoveByT ? { ...value, test: null, method: "sign_flip", p_value: 1 } : value;
}

test.each(versions)("a database of version %s is restored, migrated and read in full", async (version) => {
  const { migrations, contents } = JSON.parse(readReleased(`${version}.json`), withCorrections);
  expect(migrationDigests(), "A released migration was edited. Add a new one instead").toMatchObject(migrations);

  const scratch = mkdtempSync(join(tmpdir(), "lenser-release-"));
  onTestFinished(() => rmSync(scratch, { recursive: true }));
  const [home, released] = [join(scratch, "home"), join(scratch, "migrations")];
  for (const name of Object.keys(migrations)) cpSync(join(migrationsDir, name), join(released, name));
  const old = await openStack({ home, migrationsDir: released });
  const client = new pg.Client(old.databaseUrl);
  await client.connect();
  await client.query(readReleased(`${version}.sql`)).finally(() => client.end().then(old.close));

  const stack = await openStack({ home, migrationsDir });
  onTestFinished(stack.close);
  const { lenser } = embeddedBackend(stack);
  expect(await readEverything(lenser)).toMatchObject(contents);

  // What was stored must still run, not only show.
  onTestFinished((await startTestWorker(stack)).stop);
  const [{ id, latest_run }] = (await lenser.evaluations.list({ name: "Sums" })).items;
  expect(await lenser.runs.wait(await lenser.runs.queue(id))).toMatchObject({ score: latest_run.score });
});
