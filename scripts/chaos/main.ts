// Injects faults into real processes while they work, and checks that nothing is lost. See docs/operation.md.

import { loadavg } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { z } from "zod";
import { seededRandom } from "../../tests/support/random.ts";
import { type FaultName, faults } from "./faults.ts";
import { measureLoads } from "./loads.ts";
import { runChaos } from "./run-chaos.ts";

const FAULTS_A_ROUND = 30;
const TAKEOVER_LIMIT_MS = 20_000;

const { values } = parseArgs({
  options: { seed: { type: "string" }, faults: { type: "string" }, only: { type: "string" } },
});
const whole = z.coerce.number().int().min(1);
const flags = z
  .object({ seed: whole.default(1), faults: whole.default(500), only: z.enum(["faults", "loads"]).optional() })
  .safeParse(values);
if (!flags.success) {
  console.error("Usage: npm run chaos -- [--seed N] [--faults N] [--only faults|loads], with whole numbers from 1");
  process.exit(2);
}
const { seed, faults: count, only } = flags.data;
const release = process.env.LENSER_OLD_RELEASE ? resolve(process.env.LENSER_OLD_RELEASE) : undefined;
/** Time limits that were missed. A busy machine causes these too, so they are told apart from losses. */
const delays: string[] = [];

/** Every kind equally often, in a shuffled order. */
function planRounds(): FaultName[][] {
  const [names, random] = [Object.keys(faults) as FaultName[], seededRandom(seed)];
  const shuffled = Array.from({ length: Math.ceil(count / names.length) }, () => names)
    .flat()
    .map((name) => ({ name, place: random() }))
    .sort((one, other) => one.place - other.place)
    .map(({ name }) => name)
    .slice(0, count);
  return Array.from({ length: Math.ceil(count / FAULTS_A_ROUND) }, () => shuffled.splice(0, FAULTS_A_ROUND));
}

/** Gives the violations. */
async function injectFaults(): Promise<string[]> {
  const stopper = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => stopper.abort());
  let reported = 0;
  const { runs, results, calls, takeoversMs, standByMs, skipped, violations, ...counts } = await runChaos({
    seed,
    release,
    rounds: planRounds(),
    signal: stopper.signal,
    onRound(injected, soFar) {
      const machine = `${Math.round(process.uptime())} s, load ${loadavg()[0]?.toFixed(1)}`;
      console.error(`${injected} of ${count} faults, ${soFar.length} violations, ${machine}`);
      for (const violation of soFar.slice(reported)) console.error(violation);
      reported = soFar.length;
    },
  });
  const late = takeoversMs.filter((wait) => wait > TAKEOVER_LIMIT_MS).length;
  if (late > 0) delays.push(`${late} jobs of killed workers waited more than ${TAKEOVER_LIMIT_MS / 1000} s`);
  const slowest = (times: number[]): string => `the slowest in ${(Math.max(0, ...times) / 1000).toFixed(1)} s`;
  console.log(`Seed ${seed}, ${counts.injected} faults: checked ${runs} runs, ${results} results and ${calls} calls.`);
  console.log(`${counts.callsOnWaking} calls that a paused worker had begun went out after their case was stored.`);
  console.log(`${takeoversMs.length} jobs of killed workers were taken over, ${slowest(takeoversMs)}.`);
  console.log(`${standByMs.length} servers went from a started worker to standing by, ${slowest(standByMs)}.`);
  console.log(
    `${counts.webhooks} runs called their webhook, and ${counts.repeatedWebhooks} answered calls came again.`,
  );
  if (release) console.log(`The upgrade met ${counts.upgraded} unfinished runs.`);
  else console.log("Skipped: the upgrade, since LENSER_OLD_RELEASE names no folder.");
  if (skipped.length > 0) console.log(`Skipped: ${skipped.length} full disks, since a tmpfs could not be mounted.`);
  return violations;
}

if (only !== "faults") delays.push(...(await measureLoads(console.log)));
const violations = only === "loads" ? [] : await injectFaults();
console.log(delays.length === 0 ? "No time limit was missed." : ["Time limits missed:", ...delays].join("\n"));
console.log(violations.length === 0 ? "No violations." : violations.join("\n"));
process.exitCode = violations.length + delays.length === 0 ? 0 : 1;
