// The small runs that someone waits for while they work, each as a whole `lenser eval` process on an existing home.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { Project } from "../../tests/support/cli.ts";
import { againstTarget, duration, type Figure, msOf, percentile, timed } from "./figure.ts";
import { withModel } from "./model.ts";

const TRIES = 9;
const TWO_CASES = ["eval", "two.csv", "--outputs=answers.csv"];

export function small(): Promise<Figure[]> {
  return withModel(async (url) => {
    const project = new Project({ OPENAI_BASE_URL: url });
    try {
      return [...(await twoCases(project)), await tenSuites(project)];
    } finally {
      await project.remove();
    }
  });
}

const answersWith = (second: string): Record<string, string> => ({ "answers.csv": `id,output\na,2\nb,${second}\n` });

async function twoCases(project: Project): Promise<Figure[]> {
  project.write({ "two.csv": "id,prompt,expected\na,1+1,2\nb,2+2,4\n", ...answersWith("4") });
  async function evaluate(): Promise<void> {
    const { stdout, stderr } = await project.run(...TWO_CASES);
    assert.ok(stdout.startsWith("2 of 2"), stdout + stderr);
  }
  await evaluate(); // Makes the home.
  const pidFile = join(project.folder, ".lenser", "postgres", "postmaster.pid");
  const cold = await percentile(0.5, TRIES, msOf(evaluate));
  assert.ok(!existsSync(pidFile), "Postgres was left running");
  const rerun = await watchRerun(project);

  const server = await project.serve();
  assert.ok(existsSync(pidFile));
  const served = await percentile(0.5, TRIES, msOf(evaluate));
  await server.stop();

  const emptyProgram = msOf(() => promisify(execFile)(process.execPath, ["--eval=0"]));
  const floor = `an empty Node program: ${duration(await percentile(0.5, TRIES, emptyProgram))}`;
  return [
    againstTarget("Two cases, nothing running before or after", cold, 800, floor),
    againstTarget("Two cases, with `lenser serve` running", served, 400, floor),
    againstTarget(
      "Two cases, from saving a file to `--watch` showing the result",
      rerun,
      400,
      "its wait for the editor: 30 ms",
    ),
  ];
}

async function watchRerun(project: Project): Promise<number> {
  const watcher = project.start([...TWO_CASES, "--watch"]);
  await watcher.printed(/Watching for changes/);
  let reruns = 0;
  const ms = await percentile(0.5, TRIES, async () => {
    await sleep(300);
    const answer = `wrong-${++reruns}`;
    return (await timed(() => project.write(answersWith(answer)) && watcher.printed(RegExp(answer)))).ms;
  });
  await watcher.stop();
  project.write(answersWith("4"));
  return ms;
}

/** A CSV suite that the echoing model passes. No prompt comes twice, so no cache can answer. */
function echoSuite(count: number): string {
  const prompts = Array.from({ length: count }, () => `n${randomUUID()}`);
  return ["prompt,expected", ...prompts.map((prompt) => `${prompt},${prompt}`)].join("\n");
}

async function tenSuites(project: Project): Promise<Figure> {
  function commandTime(suites: number, cases: number): Promise<number> {
    const paths = Array.from({ length: suites }, (_, index) => `of-${cases}-${index}.csv`);
    return percentile(0.5, 5, async () => {
      project.write(Object.fromEntries(paths.map((path) => [path, echoSuite(cases)])));
      const { ms, value } = await timed(() => project.run("eval", ...paths, "--model=echo", "--concurrency=32"));
      assert.equal(value.stdout.split(`${cases} of ${cases} `).length - 1, suites, value.stdout + value.stderr);
      return ms;
    });
  }
  const [one, ten] = [await commandTime(1, 200), await commandTime(10, 20)];
  return {
    work: "Ten suites of 20 calls to a 100 ms model, 32 at once",
    measured: `${duration(ten)}, ${(ten / one).toFixed(2)} times`,
    limit: `one suite of 200: ${duration(one)}`,
    target: "at most 1.5 times",
    holds: ten <= 1.5 * one,
  };
}
