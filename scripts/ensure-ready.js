// Installs and builds whatever is missing or out of date. Plain JavaScript, since it runs before anything is installed.

import { execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const SOURCES = ["apps", "packages", "scripts/build.ts", "package-lock.json"];

function changedAt(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  const entries = readdirSync(path).filter((name) => name !== "node_modules");
  return Math.max(stats.mtimeMs, ...entries.map((name) => changedAt(join(path, name))));
}

function run(command) {
  console.error(`Running ${command}`);
  execSync(command, { stdio: ["ignore", process.stderr, process.stderr] });
}

if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) run("npm ci --include=dev");
if (changedAt("dist/.built") < Math.max(...SOURCES.map(changedAt))) run("npm run --silent build");
