// Installs Lenser as a user would, from `npm pack` and from this repository's last commit by a git URL, and tries it.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

const DEV_TOOLS = ["supabase", "typescript", "vitest", "esbuild", "@biomejs/biome", "playwright-core"];

const TYPED_PROGRAM = `
  import { createLenser, type Run } from "lenser-evals";
  const run: Run = await createLenser({ url: "", key: "" }).runs.get("");
  // @ts-expect-error A score may be null, so this compiles only if the types are missing.
  export const score: number = run.score;`;

// Only its owner can enter this folder, and its name has spaces: both have broken embedded databases.
const scratch = mkdtempSync(join(tmpdir(), "lenser package "));
// What npm tells its scripts would point a nested npm back at this repository.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_reg)|LENSER_|SUPABASE_)/.test(name)),
);

function run(cwd: string, command: string, ...args: string[]): string {
  return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
}

function install(name: string, source: string): string {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{"private": true, "type": "module"}');
  run(project, "npm", "install", "--prefer-offline", source);
  return project;
}

function checkContents(project: string): void {
  const installed = join(project, "node_modules");
  const files = readdirSync(join(installed, "lenser-evals"), { recursive: true, encoding: "utf8" });
  assert.deepEqual(
    files.filter((file) => !file.startsWith("node_modules") && /\.test\.|^(tests|scripts)/.test(file)),
    [],
  );
  assert.deepEqual(
    DEV_TOOLS.filter((tool) => existsSync(join(installed, tool))),
    [],
  );
}

function checkSdk(project: string): void {
  const exported = run(project, "node", "--input-type=module", "-e", 'console.log(await import("lenser-evals"))');
  assert.match(exported, /createLenser/);
  writeFileSync(join(project, "typed.ts"), TYPED_PROGRAM);
  const strictly = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext"];
  run(project, resolve("node_modules/.bin/tsc"), ...strictly, "typed.ts");
}

function checkEval(project: string): void {
  run(project, "npx", "lenser", "init");
  assert.match(run(project, "npx", "lenser", "eval", "--set-baseline"), /^(\d+) of \1 cases passed/);
}

async function checkServe(project: string): Promise<void> {
  // In a process group of its own, since npx does not pass every signal on.
  const server = spawn("npx", ["lenser", "serve", "--port", "0"], {
    cwd: project,
    env,
    detached: true,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const closed = once(server, "close");
  try {
    for await (const link of createInterface(server.stdout)) {
      if (!link.startsWith("http")) continue;
      const script = /src="([^"]+)"/.exec(await (await fetch(link)).text())?.[1] ?? "/missing.js";
      assert.equal((await fetch(new URL(script, link))).status, 200);
      return;
    }
    assert.fail("lenser serve printed no link");
  } finally {
    if (server.pid && server.exitCode === null) process.kill(-server.pid, "SIGINT");
    server.stdout.resume();
    await closed;
  }
}

try {
  const tarball =
    run(".", "npm", "pack", "--ignore-scripts", "--pack-destination", scratch).trim().split("\n").at(-1) ?? "";
  const sources = { "npm pack": join(scratch, tarball), "a git URL": `git+${pathToFileURL(".")}` };
  for (const [name, source] of Object.entries(sources)) {
    const project = install(name, source);
    checkContents(project);
    checkSdk(project);
    checkEval(project);
    await checkServe(project);
    console.log(`Installed from ${name}: the SDK, its types, lenser init, eval and serve work.`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
