import { expect, it, vi } from "vitest";
import { apiError, quotaSpent } from "../../../../tests/support/model-server.ts";
import { failure, lens, pin, setUp, startEndpoint, urlTarget, workflow } from "../../test/fixtures.ts";

const nodes = [lens("a", "a([[prompt]])"), lens("b", "b([[prompt]])"), lens("c", "c([[left]],[[right!]],[[prompt]])")];

it("runs independent nodes at once, and counts the slowest path as its latency", async () => {
  const { run, server } = await setUp({ delayMs: 150 });
  const outcome = await run(pin(workflow(["c", "a", "b"], ["a>c.left", "b>c.right"]), ...nodes), "x");
  expect(outcome).toMatchObject({ output: "c(a(x),b(x),x)", usage: { input_tokens: 3, output_tokens: 3 } });
  expect(server.peakConcurrency).toBe(2);
  const [a = 0, b = 0, c = 0] = outcome.steps.map((step) => step.latency_ms);
  expect(Math.abs(outcome.latencyMs - Math.max(a, b) - c)).toBeLessThanOrEqual(1);
  expect(outcome.steps[2]?.path).toEqual(["c"]);
});

it.each([
  [undefined, { b: "b(x)", c: "c(a(x),,x)" }],
  ["a", "a(x)"],
])("with the output node %s gives %j", async (key, output) => {
  const { run } = await setUp();
  expect(await run(pin(workflow(["a", "b", "c"], ["a>c.left"], key), ...nodes), "x")).toMatchObject({ output });
});

it("adds a tool's parameters to the context that it is sent", async () => {
  const tool = await startEndpoint((response) => response.end("ok"));
  const { run } = await setUp();
  const pinned = pin(workflow(["a", "save"], ["a>save.text"]), urlTarget("tool", "save", tool.url), ...nodes);
  await run(pinned, { prompt: "x", context: { folder: 7 } });
  expect(tool.bodies).toEqual([{ folder: 7, text: "a(x)" }]);
});

it("names the node that failed, stops those in flight and starts no more", async () => {
  const { run, server } = await setUp({
    chat: ({ prompt }) => (prompt === "b(x)" ? apiError(400, "Bad") : { breakdown: "silence" }),
  });
  expect(await run(pin(workflow(["a", "b", "c"], ["a>c.left"]), ...nodes), "x")).toMatchObject({
    error: 'Node "b": The provider "default" answered 400: Bad',
    steps: [{ path: ["b"] }, { path: ["a"], error: 'Stopped, because the node "b" failed' }],
  });
  await vi.waitFor(() => expect(server.openRequests).toBe(0));
});

it("lets a node's RunError through", async () => {
  const { run } = await setUp({ chat: quotaSpent });
  await expect(run(pin(workflow(["a", "b"], []), ...nodes), "x")).rejects.toMatchObject(failure("RunError", "quota"));
});

it("rejects with the reason of an abort", async () => {
  const cancel = new AbortController();
  const { run } = await setUp({
    chat: () => {
      cancel.abort("cancelled");
      return { breakdown: "silence" };
    },
  });
  await expect(run(pin(workflow(["a", "b"], []), ...nodes), "x", cancel.signal)).rejects.toBe("cancelled");
});
