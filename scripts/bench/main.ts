// Runs the named scenarios, or all, and prints the table that docs/performance.md holds.

import { cpus, loadavg, totalmem } from "node:os";
import { agent } from "./agent.ts";
import { command } from "./command.ts";
import type { Figure } from "./figure.ts";
import { findings } from "./findings.ts";
import { live } from "./live.ts";
import { grid } from "./pages.ts";
import { recorded } from "./recorded.ts";
import { scale } from "./scale.ts";
import { small } from "./small.ts";

const scenarios = new Map<string, () => Promise<Figure[]>>(
  Object.entries({ command, small, agent, recorded, grid, findings, live, scale }),
);
const named = process.argv.slice(2);
if (named.some((name) => !scenarios.has(name))) {
  console.error(`The scenarios are: ${[...scenarios.keys()].join(", ")}`);
  process.exit(2);
}

const machine = `${cpus().length} cores (${cpus()[0]?.model}), ${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${machine}, Node ${process.versions.node}, load ${loadavg()[0]?.toFixed(1)}\n`);
console.log("| Work | Measured | Beside it | Target | Holds |\n|---|---|---|---|---|");
for (const [name, scenario] of scenarios) {
  if (named.length > 0 && !named.includes(name)) continue;
  for (const { work, measured, limit, target, holds } of await scenario()) {
    console.log(`| ${work} | ${measured} | ${limit} | ${target} | ${holds ? "yes" : "no"} |`);
  }
}
