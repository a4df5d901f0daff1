import type { Json } from "@lenser/contract";
import { expect, it } from "vitest";
import type { ModelRequest } from "../../../../tests/support/model-server.ts";
import { agent, pin, setUp, startEndpoint, times, urlTarget } from "../../test/fixtures.ts";

const withWeather = (url: string, max_steps?: number) =>
  pin(agent("guide", { tool_ids: ["weather now"], max_steps }), urlTarget("tool", "weather now", url));

/** Calls a tool, then repeats what it said. */
const callOnce =
  (name: string, args: unknown) =>
  ({ index, prompt }: ModelRequest) =>
    index === 0 ? { toolCalls: [{ name, args }] } : prompt;

it("calls a tool, hands its answer back and records the call under the tool's own name", async () => {
  const tool = await startEndpoint((response) => response.end("rain"));
  const { run, server } = await setUp({ chat: callOnce("weather_now", { city: "Bergen" }) });
  expect(await run(withWeather(tool.url), "Weather?")).toMatchObject({
    output: "rain",
    toolCalls: [{ name: "weather now", args: { city: "Bergen" } }],
    steps: [
      { kind: "model", input: "Weather?", output: 'weather_now({"city":"Bergen"})' },
      { kind: "tool", name: "weather now", output: "rain" },
      { kind: "model", input: "rain" },
    ],
    usage: { input_tokens: 4 + 5, output_tokens: 1 },
  });
  expect(tool.bodies).toEqual([{ city: "Bergen" }]);
  expect(server.requests[1]?.body.messages?.slice(2)).toMatchObject([
    { role: "assistant", tool_calls: [{ id: "call_0_0", type: "function" }] },
    { role: "tool", tool_call_id: "call_0_0" },
  ]);
});

it.each([
  ["forecast", {}, 'no tool named "forecast"'],
  ["weather_now", '{"city": ', "not a JSON object"],
  ["weather_now", "", "422: Which city?"],
])("tells the model what is wrong with %s(%j)", async (name, args, told) => {
  const tool = await startEndpoint((response) => response.writeHead(422).end("Which city?"));
  const { run } = await setUp({ chat: callOnce(name, args) });
  expect(await run(withWeather(tool.url), "?")).toMatchObject({
    output: expect.stringContaining(told),
    toolCalls: [{}],
  });
});

it("makes an error, not a poor answer, of a tool that is down", async () => {
  const tool = await startEndpoint((response) => response.writeHead(500).end());
  const { run } = await setUp({ chat: callOnce("weather_now", {}) });
  const error = `${tool.url} answered 500`;
  expect(await run(withWeather(tool.url), "?")).toMatchObject({ status: "errored", error, steps: [{}, { error }] });
});

it("stops at its step limit, and keeps a bounded list of steps", async () => {
  const tool = await startEndpoint((response) => response.end("rain ".repeat(1000)));
  const { run, server } = await setUp({
    chat: () => ({ toolCalls: times(55, () => ({ name: "weather_now", args: {} })) }),
  });
  const outcome = await run(withWeather(tool.url, 3), "?");
  expect(outcome).toMatchObject({ status: "errored", error: expect.stringContaining("limit of 3 steps") });
  expect([server.requests.length, tool.bodies.length, outcome.steps.length]).toEqual([3, 110, 101]);
  expect(outcome.steps[1]?.output).toMatch(/^(rain ){400}… \(3000 more characters\)$/);
  expect(outcome.steps.at(-1)).toMatchObject({ kind: "omitted", name: "13 more" });
});

it("tells apart tools whose names the API would confuse", async () => {
  const tool = await startEndpoint((response, request) => response.end(request.url));
  const { run } = await setUp({ chat: callOnce("a_b_2", {}) });
  const tools = [urlTarget("tool", "a b", `${tool.url}first`), urlTarget("tool", "a.b", `${tool.url}second`)];
  expect(await run(pin(agent("guide", { tool_ids: ["a b", "a.b"] }), ...tools), "?")).toMatchObject({
    output: "/second",
  });
});

it.each<[Json, string]>([
  ["Hi", "Hi"],
  [{ prompt: "Hi", context: {} }, "Hi"],
  [{ prompt: "Hi", context: { tier: 2 } }, 'Hi\n\n{"context":{"tier":2}}'],
  [{ question: "Hi" }, '{"question":"Hi"}'],
])("puts %j to the model as %j", async (input, output) => {
  const { run } = await setUp();
  expect(await run(pin(agent("guide")), input)).toMatchObject({ output });
});
