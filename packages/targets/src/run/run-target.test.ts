import { type Json, type PinnedTarget, stepSchema, type Target } from "@lenser/contract";
import { describe, expect, it } from "vitest";
import {
  agent,
  failure,
  KEY,
  lens,
  model,
  pin,
  setUp,
  startEndpoint,
  times,
  urlTarget,
  workflow,
} from "../../test/fixtures.ts";
import { assertRunnable } from "./runnable.ts";

const echo = lens("echo", "[[prompt]]");
const usage = { prompt_tokens: 1000, completion_tokens: 100 };
const unknown = { input_tokens: null, output_tokens: null, cost: null };
const team = (...member_ids: string[]): Target => ({ name: "crew", target_type: "team", definition: { member_ids } });

describe("a lens", () => {
  it("gives its output with steps, tokens and cost", async () => {
    const { run, server } = await setUp({ chat: () => ({ content: "Oslo", usage }) });
    const definition = { template: "Capital of [[country]]?", system: "Be brief.", model_id: "tiny" };
    const outcome = await run(pin({ name: "capital", target_type: "lens", definition }), { country: "Norway" });
    expect(outcome).toMatchObject({ output: "Oslo", usage: { input_tokens: 1000, output_tokens: 100, cost: 0.003 } });
    expect(stepSchema.array().parse(outcome.steps)).toMatchObject([{ input: "Capital of Norway?", output: "Oslo" }]);
    expect(server.requests[0]?.body.messages?.[0]).toEqual({ role: "system", content: "Be brief." });
  });

  it("calls the model for each iteration, and leaves the wait for a slot out of the latency", async () => {
    const { run, server } = await setUp({ delayMs: 50 }, { concurrency: 1 });
    const start = performance.now();
    const outcomes = await Promise.all(times(6, () => run(pin(echo), "same")));
    const latencies = outcomes.map(({ latencyMs }) => latencyMs);
    expect(server.requests).toHaveLength(6);
    expect(Math.min(...latencies)).toBeGreaterThanOrEqual(45);
    expect(latencies.reduce((sum, ms) => sum + ms)).toBeLessThanOrEqual(performance.now() - start + 3);
  });

  it("counts the tokens of a reply that was cut off", async () => {
    const { run } = await setUp({ chat: () => ({ finishReason: "length", usage }) });
    expect(await run(pin(echo), "?")).toMatchObject({ status: "errored", usage: { output_tokens: 100 } });
  });

  it("answers, and does not err, with an empty reply", async () => {
    const { run } = await setUp({ chat: () => ({}) });
    expect(await run(pin(echo), "?")).toMatchObject({ status: "answered", output: "" });
  });

  it("makes an error of an output past the limit", async () => {
    const { run } = await setUp({ chat: () => "a".repeat(5 * 2 ** 20) });
    expect(await run(pin(echo), "?")).toMatchObject({ error: "The output is larger than the limit of 4 MiB a value" });
  });
});

describe("a URL", () => {
  it.each<["tool" | "agent", Json, Json]>([
    ["tool", { prompt: "?", context: { city: "Bergen" } }, { city: "Bergen" }],
    ["tool", { city: "Bergen", context: "a passage" }, { city: "Bergen", context: "a passage" }],
    ["agent", { prompt: "?", context: { a: 1 } }, { prompt: "?", context: { a: 1 } }],
  ])("as a %s given %j is sent %j", async (type, input, body) => {
    const { url, bodies } = await startEndpoint((response) => response.end('{"output":1,"tool_calls":[{"name":"f"}]}'));
    const { run } = await setUp();
    const outcome = await run(pin(urlTarget(type, "mine", url)), input);
    expect(outcome).toMatchObject({ output: 1, toolCalls: [{ name: "f", args: {} }], usage: unknown });
    expect(bodies).toEqual([body]);
  });

  it.each([200, 500])("that quotes the worker's key in a %i has it masked", async (status) => {
    const { url } = await startEndpoint((response) => response.writeHead(status).end(`Tried ${KEY}`));
    const { run } = await setUp();
    const seen = JSON.stringify(await run(pin(urlTarget("agent", "mine", url)), "?"));
    expect(seen).toContain("Tried [key]");
    expect(seen).not.toContain(KEY);
  });
});

it("makes an error of an output or a tool call that is nested too deep", async () => {
  const deep = "[".repeat(50_000) + "]".repeat(50_000);
  const { url } = await startEndpoint((response) => response.end(`{"output": ${deep}, "tool_calls": []}`));
  const { run } = await setUp({ chat: () => ({ toolCalls: [{ name: "f", args: deep }] }) });
  for (const target of [urlTarget("tool", "mine", url), agent("guide")]) {
    expect(await run(pin(target), "?")).toMatchObject({ error: expect.stringContaining("nested deeper") });
  }
});

describe("a team", () => {
  const pair = pin(team("writer", "editor"), agent("writer"), agent("editor"));

  it("acts in order on a shared transcript", async () => {
    const { url, bodies } = await startEndpoint((response) => response.end("checked"));
    const { run, server } = await setUp({ chat: ({ index }) => (index ? "final" : "draft") });
    const members = [agent("writer"), urlTarget("agent", "checker", url), agent("editor")];
    const outcome = await run(pin(team("writer", "checker", "editor"), ...members), "Write");
    const team_transcript = [
      { agent: "writer", output: "draft" },
      { agent: "checker", output: "checked" },
    ];
    expect(outcome).toMatchObject({ output: "final", usage: unknown });
    expect(outcome.steps.map(({ path }) => path)).toEqual([["writer"], ["checker"], ["editor"]]);
    expect(bodies).toMatchObject([{ prompt: "Write", team_transcript: team_transcript.slice(0, 1) }]);
    expect(server.requests[1]?.prompt).toBe(`Write\n\n${JSON.stringify({ team_transcript })}`);
  });

  it.each([null, { prompt_tokens: 0, completion_tokens: 0 }])(
    "shows no partial sum when one usage is %j",
    async (none) => {
      const { run } = await setUp({ chat: ({ index }) => ({ content: "ok", usage: index ? none : usage }) });
      expect((await run(pair, "?")).usage).toEqual(unknown);
    },
  );

  it("has every model replaced by an override, here one with no price", async () => {
    const { run, server } = await setUp({ chat: () => ({ content: "ok", usage }) });
    const outcome = await run({ ...pair, model_override: { ...model, name: "large", output_price: null } }, "?");
    expect(server.requests.map(({ body }) => body.model)).toEqual(["large", "large"]);
    expect(outcome.usage).toEqual({ input_tokens: 2000, output_tokens: 200, cost: null });
  });
});

it.each<[string, PinnedTarget]>([
  ['"echo" has no model', { ...pin(workflow(["echo"], []), echo), models: {} }],
  ['needs the provider "other"', { ...pin(echo), model_override: { ...model, provider: "other" } }],
  ["gone has no definition", pin(team("gone"))],
  ['"crew" contains itself', pin(team("flow"), workflow(["crew"], []))],
  ['"echo" is not a tool', pin(agent("guide", { tool_ids: ["echo"] }), echo)],
  ["a cycle among the nodes a, b", pin(workflow(["a", "b"], ["a>b.x", "b>a.x"]))],
  ['has no node "z"', pin(workflow(["a"], [], "z"))],
  ["the same key", pin(workflow(["a", "a"], []))],
  ["the same parameter", pin(workflow(["a", "b", "c"], ["a>c.x", "b>c.x"]))],
])("fails the run before any call: %s", async (message, pinned) => {
  const { run, providers, server } = await setUp();
  expect(() => assertRunnable(pinned, providers)).toThrow(message);
  await expect(run(pinned, "?")).rejects.toMatchObject(failure("RunError", message));
  expect(server.requests).toEqual([]);
});
