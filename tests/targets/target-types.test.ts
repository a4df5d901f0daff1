import { describe, expect, onTestFinished, test } from "vitest";
import { resultsOf } from "../support/lenser.ts";
import { startUrlServer } from "../support/url-server.ts";
import { useLiveLenser } from "./live.ts";

const { t, script, model, target, lens, evaluationOf, run } = useLiveLenser();

async function urlOf(answer) {
  const server = await startUrlServer(answer);
  onTestFinished(server.close);
  return server;
}

async function onlyResult(tested, input, expected) {
  const finished = await run(await evaluationOf(tested, [{ input, expected }]));
  expect(finished).toMatchObject({ status: "completed", score: 1 });
  return t.lenser.results.get((await resultsOf(t.lenser, finished.id))[0].id);
}

describe("each type of target is evaluated", () => {
  test("a lens, with tokens, cost and latency on the result and the run", async () => {
    script.chat = ({ prompt }) => ({ content: prompt, usage: { prompt_tokens: 1000, completion_tokens: 100 } });
    const model_id = await model({ input_price: 2, output_price: 10 });
    const tested = await target("lens", { template: "Greet [[name]][[title!]]", model_id });
    const result = await onlyResult(tested, { Name: "[[title]]" }, "Greet [[title]]");
    expect(result).toMatchObject({
      input_tokens: 1000,
      cost: expect.closeTo(0.003, 9),
      latency_ms: expect.any(Number),
    });
    expect((await t.lenser.runs.get(result.evaluation_run_id)).summary.usage).toMatchObject({
      output_tokens: 100,
      cost: expect.closeTo(0.003, 9),
      latency_p95_ms: result.latency_ms,
    });
  });

  test("an agent that calls a tool", async () => {
    const { url } = await urlOf(({ town }) => `Rain in ${town}`);
    const tool = await target("tool", { url }, "forecast");
    script.chat = ({ body, prompt }) =>
      body.messages.at(-1).role === "tool" ? prompt : { toolCalls: [{ name: "forecast", args: { town: "Cork" } }] };
    const agent = await target("agent", { instructions: "Help.", model_id: await model(), tool_ids: [tool.id] });
    const result = await onlyResult(agent, "Weather?", {
      contains: "rain",
      tools: [{ name: "forecast", args: ["Cork"] }],
    });
    expect(result.steps.map(({ kind }) => kind)).toEqual(["model", "tool", "model"]);
  });

  test("an agent behind a URL", async () => {
    const { url } = await urlOf(({ n }) => ({ output: n * 2, tool_calls: [{ name: "double", args: { n } }] }));
    expect((await onlyResult(await target("agent", { url }), { n: 21 }, 42)).tool_calls).toEqual([
      { name: "double", args: { n: 21 } },
    ]);
  });

  test("a tool, which is sent the context", async () => {
    const { url, received } = await urlOf(() => ({ degrees: 4.5 }));
    await onlyResult(
      await target("tool", { url }),
      { context: { town: "Cork" } },
      { schema: { degrees: { type: "float" } } },
    );
    expect(received).toEqual([{ town: "Cork" }]);
  });

  test("a workflow", async () => {
    const [left, right, join] = await Promise.all(["L([[x]])", "R([[x]])", "[[l]]+[[r]]"].map(lens));
    const workflow = await target("workflow", {
      inputs: ["x"],
      nodes: Object.entries({ left, right, join }).map(([key, { id }]) => ({ key, target_id: id })),
      edges: [
        { from: "left", to: "join", parameter: "l" },
        { from: "right", to: "join", parameter: "r" },
      ],
    });
    expect((await onlyResult(workflow, { x: 1 }, "L(1)+R(1)")).steps.at(-1).path).toEqual(["join"]);
  });

  test("a team", async () => {
    script.chat = ({ body }) => {
      const said = JSON.stringify(body.messages);
      return said.includes("Edit.") && said.includes("a draft") ? "the final text" : "a draft";
    };
    const members = await Promise.all(
      ["Write.", "Edit."].map(async (instructions) => target("agent", { instructions, model_id: await model() })),
    );
    await onlyResult(await target("team", { member_ids: members.map(({ id }) => id) }), "Go", "the final text");
  });
});

test("p_model_id overrides the model for one run", async () => {
  script.chat = ({ body }) => body.model;
  const evaluation = await evaluationOf(await lens("Hi"), [{ input: 1, expected: "large" }]);
  expect((await run(evaluation, await model({ name: "large" }))).score).toBe(1);
  expect((await run(evaluation)).score).toBe(0);
});

test("a queued run keeps the definition that it pinned", async () => {
  const tested = await lens("old");
  const { id } = await evaluationOf(tested, [{ input: 1, expected: "old" }]);
  const queueThenEdit = `select fn_run_evaluation($1) as id, fn_update_target($2, 'edited', '{"template": "new"}')`;
  const [queued] = await t.sql(queueThenEdit, [id, tested.id]);
  expect(await t.lenser.runs.wait(queued.id)).toMatchObject({ score: 1 });
});

test("a trial call and a trial of criteria are answered by the worker", async () => {
  const tested = await lens("Say [[prompt]]");
  expect(await t.lenser.targets.try(tested.id, "hello")).toMatchObject({ output: "Say hello", error: null });
  expect(await t.lenser.targets.try(tested.id, {})).toMatchObject({ error: expect.stringContaining("[[prompt]]") });
  const { id } = await evaluationOf(tested, []);
  const criteria = [{ name: "n", threshold: 1, check: { type: "number" } }];
  expect(await t.lenser.rubrics.try(id, criteria, { expected: 5, output: "25" })).toMatchObject({
    score: 0,
    passed: false,
  });
});

describe("saving refuses", () => {
  const nodesOf = (targets) => Object.entries(targets).map(([key, { id }]) => ({ key, target_id: id }));
  const edge = (from, to) => ({ from, to, parameter: "x" });

  test.each([
    [{ edges: [edge("a", "b"), edge("b", "a")] }, 'a cycle through "a", "b"'],
    [{ edges: [edge("a", "b")] }, 'node "a" needs "x"'],
    [{ edges: [edge("a", "c")] }, 'There is no node "c"'],
    [{ inputs: ["x"], edges: [edge("a", "b"), edge("a", "b")] }, 'Two edges feed "x"'],
  ])("a workflow with %j", async (graph, message) => {
    const step = await lens("[[x]] [[y!]] \\[[z]] [[1, 2]]");
    const saved = target("workflow", { inputs: [], nodes: nodesOf({ a: step, b: step }), ...graph });
    await expect(saved).rejects.toMatchObject({ code: "22023", message: expect.stringContaining(message) });
  });

  test("an edit that breaks a workflow or makes it contain itself, and deleting a part in use", async () => {
    const step = await lens("[[x]] [[y!]] \\[[z]] [[1, 2]]");
    const graph = (part) => ({ inputs: ["x"], nodes: nodesOf({ part }), edges: [] });
    const inner = await target("workflow", graph(step));
    const outer = await target("workflow", graph(inner));
    await expect(t.lenser.targets.update(inner.id, { ...inner, definition: graph(outer) })).rejects.toThrow(
      "contain itself",
    );
    await expect(t.lenser.targets.update(step.id, { ...step, definition: { template: "[[né]]" } })).rejects.toThrow(
      'needs "né"',
    );
    await expect(t.lenser.targets.delete(step.id)).rejects.toThrow("still uses this");
    await expect(t.lenser.models.delete(step.definition.model_id)).rejects.toThrow("still uses this");
    await expect(target("team", { member_ids: [step.id] })).rejects.toThrow("has the type lens, not agent");
  });
});
