import { execFile } from "node:child_process";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { applyMigrations } from "@lenser/local-stack";
import { afterAll, expect, inject, test } from "vitest";
import { createDatabase } from "../support/global-setup.ts";
import { createScratch, NOTES_MIGRATION, query, ROOT } from "./fixtures.ts";

const scratch = createScratch();
afterAll(scratch.remove);

const insert = (body: string) => `insert into public.notes values ('${body}');`;
const notesIn = async (url: string) => (await query(url, "select body from notes")).map((row) => row.body);

async function supabaseDatabase(name: string) {
  const url = await createDatabase(inject("postgres").adminUrl, `migrations_${name}`);
  await query(url, "create schema auth");
  return url;
}

test("calls at the same time apply each file once, in order", async () => {
  const url = await supabaseDatabase("race");
  const files = { ...NOTES_MIGRATION, "002_a.sql": `\uFEFF${insert("a")}\r\n`, "003_b.sql": insert("b") };
  const folder = scratch.folder("race", { ...files, "README.md": "Not a migration" });
  const applied = await Promise.all([1, 2, 3].map(() => applyMigrations(url, folder)));
  expect(applied.flat().sort()).toEqual(Object.keys(files));
  expect(await notesIn(url)).toEqual(["a", "b"]);
});

test("a failing file is named with its line, leaves nothing behind, and applies once mended", async () => {
  const url = await supabaseDatabase("failure");
  const folder = scratch.folder("failure", { ...NOTES_MIGRATION, "002_a.sql": `${insert("🙂🙂")}\nselect nope;` });
  await expect(applyMigrations(url, folder)).rejects.toThrow('002_a.sql:2: column "nope" does not exist');
  expect(await notesIn(url)).toEqual([]);
  writeFileSync(join(folder, "002_a.sql"), insert("a"));
  expect(await applyMigrations(url, folder)).toEqual(["002_a.sql"]);
});

test("a host application's migrations are left alone, but one with the same version is reported", async () => {
  const url = await supabaseDatabase("host");
  await applyMigrations(url, scratch.folder("host", { "900_shop.sql": "create table shop ();" }));
  expect(await applyMigrations(url, scratch.folder("ours", NOTES_MIGRATION))).toEqual(["001_notes.sql"]);
  const clash = scratch.folder("clash", { "900_runs.sql": "" });
  await expect(applyMigrations(url, clash)).rejects.toThrow('900_runs.sql has the version of "shop"');
});

test("a wrong database, URL or folder gets a clear error", async () => {
  const url = await createDatabase(inject("postgres").adminUrl, "migrations_plain");
  const folder = scratch.folder("plain", NOTES_MIGRATION);
  const twins = scratch.folder("twins", { "1_a.sql": "", "1_b.sql": "" });
  await expect(applyMigrations(url, folder)).rejects.toThrow("not a Supabase database: it lacks the auth schema");
  await expect(applyMigrations(url.replace("_plain", "_gone"), folder)).rejects.toThrow("Could not connect");
  await expect(applyMigrations("not a url", folder)).rejects.toThrow("must look like postgresql://");
  await expect(applyMigrations(url, join(folder, "absent"))).rejects.toThrow("Cannot read the migrations");
  await expect(applyMigrations(url, twins)).rejects.toThrow("have the same version");
});

test("`supabase db push` and applyMigrations each skip what the other applied", async () => {
  const url = await supabaseDatabase("cli");
  const folder = scratch.folder("project/supabase/migrations", NOTES_MIGRATION);
  copyFileSync(join(ROOT, "supabase/config.toml"), join(folder, "../config.toml"));
  const push = () =>
    promisify(execFile)(join(ROOT, "node_modules/.bin/supabase"), ["db", "push", "--yes", `--remote=${url}`], {
      cwd: join(scratch.path, "project"),
      env: { ...process.env, DO_NOT_TRACK: "1" },
    });

  await push();
  writeFileSync(join(folder, "002_a.sql"), insert("by lenser"));
  expect(await applyMigrations(url, folder)).toEqual(["002_a.sql"]);
  writeFileSync(join(folder, "003_b.sql"), insert("by the CLI"));
  await push();
  expect(await notesIn(url)).toEqual(["by lenser", "by the CLI"]);
  expect(await applyMigrations(url, folder)).toEqual([]);
});
