import { join } from "node:path";
import { say } from "../console.ts";
import { examplesDir } from "../package-paths.ts";
import { followRun } from "../runs/follow-run.ts";
import type { Session } from "../session.ts";
import { checkSuite } from "../suites/check-suite.ts";
import { startRun } from "../suites/start-run.ts";
import { commandOutputs } from "../targets/command-outputs.ts";

const folder = join(examplesDir, "support-triage");

/** Gives an empty home something true to look at: both versions of the example agent are really run and scored. */
export async function seedExample(session: Session): Promise<void> {
  if ((await session.lenser.evaluations.list({ limit: 1 })).total > 0) return;
  say("Running the synthetic example…");
  const suite = await checkSuite(join(folder, "suite.json"), {});

  async function run(script: string): ReturnType<typeof followRun> {
    const line = [process.execPath, join(folder, script)].map(quoted).join(" ");
    const outputs = { name: script, rows: commandOutputs(session, suite, { line }, 1) };
    return followRun(session, await startRun(session, { name: suite.name, suite, outputs }, {}), script);
  }

  const first = await run("agent-v1.js");
  await session.lenser.baselines.set(first.evaluation_id, first.id);
  await run("agent-v2.js");
}

function quoted(path: string): string {
  return process.platform === "win32" ? `"${path}"` : `'${path.replaceAll("'", "'\\''")}'`;
}
