import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { type Comparison, type ReportedRun, reportSchema } from "@lenser/contract";
import pg from "pg";
import { Project } from "../../tests/support/cli.ts";
import type { Outcome } from "./outcome.ts";

const BASELINE = "6b_verification";

/** The figures in the data's README, to the digits that it shows, and what the gate must make of each. */
const PUBLISHED_COMPARISONS = {
  "175b_finetuning": "-0.0432 [-0.0714, -0.0150] 209 152 0.00315 exit 1",
  "175b_verification": "0.1721 [0.1444, 0.1998] 79 306 1.2e-32 exit 0",
};

interface Evaluated {
  run: ReportedRun;
  exitCode: number | null;
}

/** Scores four systems' recorded answers with the real CLI, and compares each verdict with the authors' own. */
export async function checkGsm8k(dataDir: string): Promise<Outcome[]> {
  const folder = join(dataDir, "gsm8k");
  const [[, ...systems] = [], ...published] = (await readFile(join(folder, "published-verdicts.csv"), "utf8"))
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const project = new Project();
  try {
    await project.serve();
    const evaluated = new Map([[BASELINE, await evaluate(project, folder, BASELINE, "--set-baseline")]]);
    for (const system of systems.filter((each) => each !== BASELINE)) {
      evaluated.set(system, await evaluate(project, folder, system, "--fail-on=significant-drop"));
    }
    const failures = systems.flatMap((system, column) => {
      const ours = new Map(evaluated.get(system)?.run.cases.map((each) => [each.user_defined_id, each]));
      return published
        .filter(
          ([id = "", ...flags]) => ours.get(id)?.error !== null || ours.get(id)?.passed !== (flags[column] === "1"),
        )
        .map(([id]) => `${system}, ${id}`);
    });
    return [
      { name: "gsm8k verdicts", total: systems.length * published.length, failures },
      await checkComparisons(project, evaluated),
    ];
  } finally {
    await project.remove();
  }
}

async function evaluate(project: Project, folder: string, system: string, gate: string): Promise<Evaluated> {
  const files = [join(folder, "cases.csv"), `--rubric=${folder}/rubric.json`, `--outputs=${folder}/${system}.jsonl`];
  const { code, stdout, stderr } = await project.run("eval", ...files, "--format=json", gate);
  const [run] = stdout ? reportSchema.parse(JSON.parse(stdout)).runs : [];
  if (!run) throw new Error(`lenser eval gave no report for ${system}: ${stderr}`);
  return { run, exitCode: code };
}

async function checkComparisons(project: Project, evaluated: Map<string, Evaluated>): Promise<Outcome> {
  const client = new pg.Client(JSON.parse((await project.run("status", "--format=json")).stdout).database_url);
  await client.connect();
  const failures: string[] = [];
  for (const [system, published] of Object.entries(PUBLISHED_COMPARISONS)) {
    const { run, exitCode } = evaluated.get(system) ?? {};
    const { rows } = await client.query("select fn_compare_runs($1) as comparison", [run?.run_id]);
    const ours = `${figuresOf(rows[0].comparison)} exit ${exitCode}`;
    if (ours !== published) failures.push(`${system}: expected ${published}, got ${ours}`);
  }
  await client.end();
  return { name: "gsm8k comparisons", total: Object.keys(PUBLISHED_COMPARISONS).length, failures };
}

function figuresOf({ delta, interval, regressed, improved, p_value }: Comparison): string {
  const p = p_value?.toPrecision(p_value < 1e-6 ? 2 : 3);
  return `${delta.toFixed(4)} [${interval?.map((end) => end.toFixed(4)).join(", ")}] ${regressed} ${improved} ${p}`;
}
