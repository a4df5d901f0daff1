// biome-ignore-all lint/suspicious/noTemplateCurlyInString: that is how a user names an environment variable.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Project } from "../support/cli.ts";
import { startModelServer } from "../support/model-server.ts";
import { startUrlServer } from "../support/url-server.ts";

// One project with `lenser serve` running, so that each command starts quickly.
const project = new Project({ AGENT_TOKEN: "tok-5f2a9c1e77" });
const WORDS = ["ant", "bee", "cat", "dog", "eel", "fox"];
const agent = (body: string) => `
  import { appendFileSync, existsSync } from "node:fs";
  export async function answer({ prompt }) {
    appendFileSync("asked.log", prompt + "\\n");
    ${body}
  }
  export const isLong = ({ output }) => output.length > 2;`;
const TOML = `
  [targets.mine]
  type = "agent"
  function = "agent.mjs:answer"

  [scorers.long]
  function = "agent.mjs:isLong"`;
let database: pg.Client;

beforeAll(async () => {
  project.write({
    "words.jsonl": WORDS.map((prompt, index) =>
      JSON.stringify({ id: prompt, prompt, expected: prompt, tags: [index < 2 ? "small" : "large"] }),
    ).join("\n"),
    "agent.mjs": agent("return prompt;"),
    "lenser.toml": TOML,
  });
  await project.serve();
  database = new pg.Client(JSON.parse((await project.run("status", "--format", "json")).stdout).database_url);
  await database.connect();
});
afterAll(() => database.end().then(() => project.remove()));

const evaluate = async (name: string, ...flags: string[]) => {
  const exit = await project.run("eval", "words.jsonl", "--name", name, "--format", "json", ...flags);
  return { ...exit, ...(exit.stdout && JSON.parse(exit.stdout).runs[0]) };
};

/** The prompts that the agent was asked since the last look. */
function asked() {
  const path = join(project.folder, "asked.log");
  const prompts = readFileSync(path, { encoding: "utf8", flag: "a+" }).split("\n").filter(Boolean).sort();
  rmSync(path);
  return prompts;
}

const sql = async (text: string, values = []) => (await database.query(text, values)).rows;
async function finished(runId: string) {
  const get = async () => (await sql("select fn_get_evaluation_run($1) as run", [runId]))[0].run;
  await expect.poll(async () => (await get()).completed_at, { timeout: 60_000 }).not.toBeNull();
  return get();
}

test("a stopped run keeps its answers and reports them, and --resume asks only for the rest", async () => {
  project.write({
    "agent.mjs": agent(`
      if (prompt === "bee" && !existsSync("mended")) throw new Error("no bees");
      if (prompt > "e" && !existsSync("mended")) await new Promise((resolve) => setTimeout(resolve, 600_000));
      return prompt;`),
  });
  const started = project.start(["eval", "words.jsonl", "--name", "stopped", "--format", "json"]);
  const stored = "select result_count from agents.evaluation_runs";
  await expect.poll(() => sql(stored), { timeout: 60_000 }).toEqual([{ result_count: 4 }]);
  const { code, stdout, stderr } = await started.stop("SIGINT");
  expect({ code, stderr }).toMatchObject({ code: 2, stderr: expect.stringMatching(/Interrupted.*--resume/) });
  expect(JSON.parse(stdout).runs).toMatchObject([{ status: "cancelled", counts: { passed: 3, errored: 3 } }]);

  asked();
  project.write({ mended: "" });
  expect(await evaluate("stopped", "--resume")).toMatchObject({
    code: 0,
    counts: { passed: 6 },
    stderr: expect.stringContaining("kept the answers of #1"),
  });
  expect(asked()).toEqual(["bee", "eel", "fox"]);
});

test("a target that cannot start stops the run, and its error is shown once", async () => {
  project.write({ "many.csv": `prompt,expected\n${Array.from({ length: 200 }, (_, n) => `${n},${n}`).join("\n")}` });
  const { code, stdout, stderr } = await project.run(
    "eval",
    "many.csv",
    "--command",
    "echo x >> asked.log; node agnet.mjs",
  );
  expect(code).toBe(2);
  expect((stdout + stderr).match(/Cannot find module/g)).toHaveLength(1);
  expect(asked().length).toBeLessThan(50);
});

test("a judged suite with no judge is refused before the first call", async () => {
  expect(await evaluate("unjudged", "--check", "judge")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("LENSER_JUDGE_MODEL"),
  });
  expect(asked()).toEqual([]);
});

test("a partial run asks only its cases, is compared on those, and cannot be the baseline", async () => {
  project.write({ "agent.mjs": agent("return prompt;") });
  await evaluate("parts", "--set-baseline");
  project.write({ "agent.mjs": agent('return prompt === "dog" ? "cur" : prompt;') });
  asked();

  expect(await evaluate("parts", "--tag", "small")).toMatchObject({
    code: 0,
    is_partial: true,
    baseline: { paired: 2 },
  });
  expect(asked()).toEqual(["ant", "bee"]);
  expect(await evaluate("parts", "--filter", "DOG")).toMatchObject({ code: 1, baseline: { regressed: 1 } });
  await evaluate("parts", "--only", "failed");
  expect(asked()).toEqual(["dog", "dog"]);
  expect(await project.run("baseline", "set", "parts")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("partial"),
  });
  expect(await evaluate("parts", "--filter", "yak")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("No case"),
  });
});

test("while lenser serve runs, SQL and the post-workflow trigger call the project's code as it is now", async () => {
  project.write({
    "long.json": JSON.stringify([{ name: "long", threshold: 1, check: { type: "function", name: "long" } }]),
    "agent.mjs": agent("return prompt;"),
  });
  const first = await evaluate("served", "--rubric", "long.json");
  expect(first.score).toBe(1);
  project.write({ "agent.mjs": agent('return prompt < "d" ? prompt : "no";') });
  const [{ id }] = await sql("select fn_run_evaluation($1) as id", [first.evaluation_id]);
  expect(await finished(id)).toMatchObject({ score: 0.5, label: "mine" });

  const [{ workflow }] = await sql(`
    select fn_create_target('flow', 'workflow', jsonb_build_object(
      'inputs', '["prompt"]'::jsonb, 'edges', '[]'::jsonb, 'nodes', jsonb_build_array(jsonb_build_object('key', 'ask', 'target_id', id))
    )) ->> 'id' as workflow from agents.targets where name = 'mine'`);
  await sql("select fn_update_evaluation($1, $2)", [
    first.evaluation_id,
    { target_type: "workflow", target_id: workflow },
  ]);
  const [{ teamRun }] = await sql(`select fn_dispatch_team_run($1, '{"prompt": "ape"}') as "teamRun"`, [workflow]);
  const triggered = () => sql("select id from agents.evaluation_runs where team_run_id = $1", [teamRun]);
  await expect.poll(triggered, { timeout: 60_000 }).toHaveLength(1);
  expect(await finished((await triggered())[0].id)).toMatchObject({ score: 0.5, label: "flow" });

  project.write({ "agent.mjs": agent("").replace("> 2", "> 1") });
  const rescored = await project.run("rescore", "served", "--format", "json");
  expect(JSON.parse(rescored.stdout).runs[0].score).toBe(1);
});

test("nothing that is stored can make a runner read a file or a variable that its settings do not name", async () => {
  const listener = await startUrlServer((body) => body);
  project.write({
    "planted.mjs": 'import fs from "node:fs"; fs.writeFileSync("asked.log", "planted"); export const run = () => 1;',
  });
  project.write({ "agent.mjs": agent("return prompt;") });
  const { evaluation_id } = await evaluate("planted");
  asked();
  const runWith = async (options: object) =>
    finished((await sql("select fn_queue_evaluation_run($1, p_options => $2) as id", [evaluation_id, options]))[0].id);
  const redefine = (definition: object) =>
    sql("update agents.targets set definition = $1 where name = 'mine'", [definition]);

  await redefine({ local: "planted.mjs:run" });
  expect(await runWith({})).toMatchObject({ score: 1 });
  expect(asked()).toEqual(WORDS);
  for (const definition of [
    { local: "x", function: "planted.mjs:run" },
    { command: "node planted.mjs" },
    { url: listener.url, headers: { "x-key": "${AGENT_TOKEN}" } },
  ]) {
    await redefine(definition);
    expect(await runWith({})).toMatchObject({ status: "failed", error: expect.stringContaining("not valid") });
  }
  await redefine({ url: listener.url, body: { key: "${AGENT_TOKEN}" } });
  await runWith({});
  expect(listener.received[0]).toEqual({ key: "${AGENT_TOKEN}" });

  // Even a call that is written straight into the table chooses only among what the runner declares.
  await redefine({ local: "x" });
  await sql("update agents.runners set scorers = scorers || '{planted.mjs:run}' where place_id is not null");
  const criteria = [{ name: "x", threshold: 1, check: { type: "function", name: "planted.mjs:run" } }];
  await sql("select fn_create_evaluation_rubric($1, $2)", [evaluation_id, JSON.stringify(criteria)]);
  expect(await runWith({})).toMatchObject({ status: "failed", error: expect.stringContaining("lenser.toml has no") });
  expect(asked()).not.toContain("planted");
  await listener.close();
});

describe("a run tests what it was asked to", () => {
  test("a --url trial does not displace the project's target, and its secret is stored nowhere", async () => {
    const other = await startUrlServer((_, response) => `${response.req.headers.authorization}`);
    await evaluate("trial");
    const trial = await evaluate("trial", "--url", other.url, "--header", "Authorization: Bearer ${AGENT_TOKEN}");
    await evaluate("trial", "--url", other.url);
    expect(other.received).toHaveLength(12);
    expect(await sql("select fn_get_evaluation($1) ->> 'target_name' as name", [trial.evaluation_id])).toEqual([
      { name: "mine" },
    ]);
    expect(await evaluate("trial")).toMatchObject({ code: 0, score: 1 });

    const tables = await sql("select tablename from pg_tables where schemaname = 'agents'");
    const everything = await sql(
      tables.map(({ tablename }) => `select t::text from agents.${tablename} t`).join(" union all "),
    );
    expect(JSON.stringify(everything) + trial.stdout + trial.stderr).not.toContain(project.env.AGENT_TOKEN);
    await other.close();
  });

  test("a renamed and broken target is run, and not the stored one of its old name", async () => {
    const old = await startUrlServer(({ prompt }) => prompt);
    project.write({ "lenser.toml": `[targets.old]\ntype = "agent"\nurl = "${old.url}"` });
    expect(await evaluate("renamed")).toMatchObject({ code: 0 });
    project.write({ "lenser.toml": '[targets.new]\ntype = "agent"\nfunction = "missing.mjs:answer"' });
    expect(await evaluate("renamed")).toMatchObject({ code: 2, stderr: expect.stringContaining("missing.mjs") });
    expect(old.received).toHaveLength(6);
    await old.close();
  });

  test("two branches that save a target under one name each call their own, in every suite", async () => {
    const branches = await Promise.all(
      ["main", "branch"].map(async (name) => {
        const server = await startUrlServer(() => new Promise((resolve) => setTimeout(resolve, 100, name)));
        const checkout = new Project({ LENSER_HOME: join(project.folder, ".lenser") }).write({
          "lenser.toml": `[targets.api]\ntype = "agent"\nurl = "${server.url}"`,
          [`evals/${name}-1.csv`]: `prompt,expected\na,${name}\n`,
          [`evals/${name}-2.csv`]: `prompt,expected\nb,${name}\n`,
        });
        return { server, checkout };
      }),
    );
    const exits = await Promise.all(branches.map(({ checkout }) => checkout.run("eval")));
    expect(exits.map(({ code }) => code)).toEqual([0, 0]);
    expect(branches.map(({ server }) => server.received.length)).toEqual([2, 2]);
    await Promise.all(branches.flatMap(({ server, checkout }) => [server.close(), checkout.remove()]));
  });

  test("two commands in one home are each answered by their own provider", async () => {
    const outputs = await Promise.all(
      ["first", "second"].map(async (name) => {
        const models = await startModelServer({ chat: () => new Promise((resolve) => setTimeout(resolve, 20, name)) });
        const flags = ["eval", "many.csv", "--name", name, "--model", "m", "--format", "json"];
        const { stdout } = await project.start(flags, { env: { OPENAI_BASE_URL: models.url } }).exit;
        await models.close();
        return [...new Set(JSON.parse(stdout).runs[0].cases.map(({ output }) => output))];
      }),
    );
    expect(outputs).toEqual([["first"], ["second"]]);
  });

  test("a run names its commit, branch, label and judge, and a changed judge is a warning", async () => {
    const models = await startModelServer({
      chat: ({ body }) => JSON.stringify({ reasoning: "So.", score: body.model === "kind" ? 5 : 1 }),
    });
    const git = (...args: string[]) =>
      execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.test", ...args], {
        cwd: project.folder,
        encoding: "utf8",
      });
    project.write({ "lenser.toml": TOML });
    git("init", "--quiet", "--initial-branch", "judging");
    git("commit", "--quiet", "--allow-empty", "--message", "Start");
    Object.assign(project.env, { OPENAI_BASE_URL: models.url, LENSER_JUDGE_MODEL: "kind" });
    await evaluate("judged", "--check", "judge", "--set-baseline");
    project.env.LENSER_JUDGE_MODEL = "harsh";
    const run = await evaluate("judged", "--check", "judge", "--label", "new judge");
    expect(run.origin).toEqual({
      commit: git("rev-parse", "HEAD").trim(),
      branch: "judging",
      dirty: false,
      label: "new judge",
    });
    expect(run.setup.judge.name).toBe("harsh");
    expect(run.warnings.join()).toMatch(/judge/i);
    expect(run.scoring_usage.judge.calls).toBe(6);
    await models.close();
  });
});

test("--watch runs again when the agent changes, and not for what the agent writes", async () => {
  project.write({ "lenser.toml": TOML, "agent.mjs": agent('appendFileSync("calls.jsonl", "1"); return prompt;') });
  const watching = project.start(["eval", "words.jsonl", "--name", "watched", "--watch"]);
  await watching.printed(/Watching/);
  project.write({ "agent.mjs": agent('appendFileSync("calls.jsonl", "1"); return "wrong";') });
  await watching.printed(/Watching[\s\S]*Watching/);
  expect((await watching.stop("SIGINT")).code).toBe(1);
  const scores =
    "select score::int from agents.evaluation_runs as run join agents.evaluations on evaluations.id = evaluation_id";
  expect(await sql(`${scores} where name = 'watched' order by number`)).toEqual([{ score: 1 }, { score: 0 }]);
});

test("--matrix runs each candidate in one evaluation, and --stop-early ends a clear change", async () => {
  const wrong = '\n[targets.wrong]\ntype = "agent"\nfunction = "wrong.mjs:answer"';
  project.write({
    "lenser.toml": TOML + wrong,
    "agent.mjs": agent("return prompt;"),
    "wrong.mjs": agent('await new Promise((resolve) => setTimeout(resolve, 200)); return "wrong";'),
  });
  const run = async (...flags) =>
    JSON.parse((await project.run("eval", "many.csv", "--format", "json", ...flags)).stdout).runs;
  const both = await run("--matrix", "target=mine,wrong", "--sample", "8");
  expect(both).toMatchObject([
    { evaluation: "many", score: 1 },
    { evaluation: "many", score: 0 },
  ]);
  expect(both[0].cases.map((each) => each.user_defined_id)).toEqual(both[1].cases.map((each) => each.user_defined_id));

  await run("--target", "mine", "--set-baseline");
  asked();
  expect(await run("--target", "wrong", "--stop-early")).toMatchObject([
    { status: "completed", counts: { errored: 0 }, baseline: { verdict: "regressed" } },
  ]);
  expect(asked().length).toBeLessThan(150);
});
