import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatCount } from "@lenser/contract";
import { cases, outputs, passing } from "./data.ts";
import { duration, type Figure, timed } from "./figure.ts";

/** promptfoo on the same outputs, if PROMPTFOO names its entry script. PROMPTFOO_NODE is a Node 22 to run it with. */
export async function promptfooFigure(folder: string, count: number, lenserMs: number): Promise<Figure[]> {
  const { PROMPTFOO, PROMPTFOO_NODE = process.execPath, PATH } = process.env;
  if (!PROMPTFOO) return [];
  const answers = [...outputs(count, 3)];
  const tests = [...cases(count)].map(({ input, expected }, index) => ({
    vars: input,
    providerOutput: answers[index]?.output,
    assert: [{ type: "regex", value: `A: ${expected}$` }],
  }));
  writeFileSync(
    join(folder, "promptfooconfig.json"),
    JSON.stringify({ prompts: ["{{prompt}}"], providers: ["echo"], tests }),
  );

  // It sends telemetry even when told not to, so it gets a network namespace that reaches nothing.
  const isolated = ["--net", "--map-root-user", PROMPTFOO_NODE, PROMPTFOO, "eval", "--no-table", "--no-progress-bar"];
  const env = { PATH, HOME: folder, NO_COLOR: "1", PROMPTFOO_DISABLE_TELEMETRY: "1", PROMPTFOO_DISABLE_UPDATE: "1" };
  const { ms, value } = await timed(async () => spawnSync("unshare", isolated, { cwd: folder, env, encoding: "utf8" }));
  const passed = passing(count, 3);
  assert.match(`${value.stdout}${value.stderr}`, new RegExp(`(${passed}|${formatCount(passed)}) passed`));
  const times = ms / lenserMs;
  return [
    {
      work: "The same against promptfoo",
      measured: `${times.toFixed(1)} times as fast`,
      limit: `promptfoo: ${duration(ms)}`,
      target: "8 times",
      holds: times >= 8,
    },
  ];
}
