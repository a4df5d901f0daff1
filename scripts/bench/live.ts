import assert from "node:assert/strict";
import { once } from "node:events";
import { Agent, request } from "node:http";
import { text } from "node:stream/consumers";
import pLimit from "p-limit";
import { Project } from "../../tests/support/cli.ts";
import { duration, type Figure, msOf, percentile, timed } from "./figure.ts";
import { withModel } from "./model.ts";
import { againstPromptfoo } from "./promptfoo.ts";
import { FIRST_RELEASE, finished, type Rig, withRig } from "./rig.ts";

const CALLS = Array.from({ length: 2000 }, (_, n) => n);
const AT_ONCE = 32;

/** 2,000 calls to a model that answers in 100 ms, from one worker and from four. */
export function live(): Promise<Figure[]> {
  return withModel(async (url) => [
    await liveFigure(url, 1, 0.95),
    await liveFigure(url, 4, 0.85),
    ...(await wholeCommand(url)),
  ]);
}

async function liveFigure(url: string, workers: number, share: number): Promise<Figure> {
  const ms = await withRig((rig) => runTime(rig, url, workers));
  const bare = await percentile(0.5, 3, () => bareLoop(url));
  const earlier = FIRST_RELEASE && (await withRig((rig) => runTime(rig, url, workers), FIRST_RELEASE));
  const ideal = (CALLS.length / AT_ONCE) * 100;
  const describe = (time: number): string => `${duration(time)}, ${Math.floor((100 * ideal) / time)}%`;
  return {
    work: `2,000 calls to a 100 ms model, ${workers} × ${AT_ONCE / workers} at once`,
    measured: `${describe(ms)} of the limit`,
    limit: `a bare HTTP loop: ${describe(bare)}${earlier ? `; 0.1.0: ${describe(earlier)}` : ""}`,
    target: `${100 * share}%`,
    holds: ideal / ms >= share,
  };
}

async function runTime(rig: Rig, url: string, workers: number): Promise<number> {
  const { lenser } = rig;
  rig.project.env.OPENAI_BASE_URL = url;
  await Promise.all(Array.from({ length: workers }, rig.startWorker));
  const definition = { template: "[[prompt]]", model_id: (await lenser.models.create({ name: "echo" })).id };
  const { id: targetId } = await lenser.targets.create({ name: "echo", target_type: "lens", definition });
  const cases = CALLS.map((n) => ({ input: `${n}`, expected: `${n}` }));
  const { id } = await lenser.evaluations.create({ name: "live", targetType: "lens", targetId, cases });
  const queue = (): Promise<string> => lenser.runs.queue(id, { concurrency: AT_ONCE / workers });
  return percentile(0.5, 5, async () => (await finished(rig, await queue(), CALLS.length)).ms);
}

/** promptfoo can only be timed as a whole process, so Lenser is too. */
async function wholeCommand(url: string): Promise<Figure[]> {
  if (!process.env.PROMPTFOO) return [];
  const project = new Project({ OPENAI_BASE_URL: url });
  try {
    project.write({ "echo.csv": ["prompt,expected", ...CALLS.map((n) => `n${n},n${n}`)].join("\n") });
    const evaluate = async (): Promise<void> => {
      const { code, stderr } = await project.run("eval", "echo.csv", "--model=echo", `--concurrency=${AT_ONCE}`);
      assert.equal(code, 0, stderr);
    };
    const ms = await percentile(0.5, 3, msOf(evaluate));
    const tests = CALLS.map((n) => ({ vars: { prompt: `n${n}` }, assert: [{ type: "equals", value: `n${n}` }] }));
    const work = {
      providers: ["openai:chat:echo"],
      tests,
      flags: ["--no-cache", `--max-concurrency=${AT_ONCE}`],
      passed: CALLS.length,
    };
    return againstPromptfoo(work, ms, 1).map((figure) => ({
      ...figure,
      work: "The same calls by `lenser eval`, the whole process, against promptfoo",
      measured: `${duration(ms)}, ${figure.measured}`,
    }));
  } finally {
    await project.remove();
  }
}

async function bareLoop(url: string): Promise<number> {
  const agent = new Agent({ keepAlive: true });
  const call = async (n: number): Promise<string> => {
    const body = JSON.stringify({ model: "echo", messages: [{ role: "user", content: `${n}` }] });
    const [response] = await once(request(`${url}/chat/completions`, { method: "POST", agent }).end(body), "response");
    return text(response);
  };
  const { ms } = await timed(() => pLimit(AT_ONCE).map(CALLS, call));
  agent.destroy();
  return ms;
}
