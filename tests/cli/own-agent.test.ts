import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { Project } from "../support/cli.ts";
import { startUrlServer } from "../support/url-server.ts";

const project = new Project({ AGENT_TOKEN: "synthetic-41c7" });
const tools = [{ name: "tide", args: { port: "Tromsø" } }];
const openAiCall = { id: "1", type: "function", function: { name: "tide", arguments: '{"port":"Tromsø"}' } };

beforeAll(async () => {
  project.write({
    "tides.jsonl": JSON.stringify({ id: "a", prompt: 'Tide in "Tromsø"?', expected: { contains: "høy", tools } }),
  });
  // With the stack up, each command starts quickly.
  await project.serve();
});
afterAll(() => project.remove());

async function evaluate(name: string, ...flags: string[]) {
  const { stdout, stderr } = await project.run("eval", "tides.jsonl", "--name", name, "--format", "json", ...flags);
  expect(stdout, stderr).not.toBe("");
  return JSON.parse(stdout).runs[0];
}

test("a Python function's prints, thinking, calls and cost are kept apart from its output", async () => {
  project.write({
    "agent.py": `def answer(case):
    print("asked", case["prompt"])
    calls = [{"type": "tool_use", "name": "tide", "input": {"port": "Tromsø"}}]
    messages = [{"role": "assistant", "content": calls}, {"role": "assistant", "content": "<think>lav?</think>høy"}]
    return {"messages": messages, "usage": {"prompt_tokens": 9, "completion_tokens": 2, "cost": 0.5}}`,
  });
  expect(await evaluate("python", "--function", "agent.py:answer")).toMatchObject({
    score: 1,
    usage: { input_tokens: 9, output_tokens: 2, cost: 0.5 },
    cases: [{ output: "høy", reasoning: "lav?", log: 'asked Tide in "Tromsø"?' }],
  });
});

test.each([
  ["agent.py", '"agent.py" must be a file and a function, as in agent.py:answer'],
  ["agnet.py:answer", "There is no file"],
])("--function %s is refused before anything is stored", async (reference, message) => {
  const exit = await project.run("eval", "tides.jsonl", "--name", "mistaken", "--function", reference);
  expect(exit).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect(await project.run("runs", "mistaken")).toMatchObject({ code: 2, stdout: "" });
});

test("a command may log before its answer, and leave a helper in the background", async () => {
  const answer = JSON.stringify({ output: "høy", tool_calls: [openAiCall] });
  project.write({ "agent.sh": `sleep 1000 &\necho starting\necho '${answer}'` });
  const run = await evaluate("command", "--command", "sh agent.sh");
  expect(run).toMatchObject({ score: 1, cases: [{ tool_calls: tools, log: "starting" }] });
});

test("an answer with a misspelled key gets a warning", async () => {
  const run = await evaluate("near", "--command", `echo '{"output": "ok", "toolcalls": []}'`);
  expect(run).toMatchObject({ score: 0, warnings: [expect.stringContaining('"toolcalls" is not a key')] });
});

test("an endpoint behind a token gets its method and body, and its stream is joined", async () => {
  const server = await startUrlServer((_body, response) => {
    const { method, headers } = response.req;
    if (method !== "PUT" || headers["x-api-key"] !== project.env.AGENT_TOKEN) return response.writeHead(401).end();
    const deltas = [{ content: "hø" }, { content: "y", tool_calls: [openAiCall] }];
    const frames = deltas.map((delta) => `data: ${JSON.stringify({ choices: [{ delta }] })}\n\n`);
    return response.writeHead(200, { "content-type": "text/event-stream" }).end(frames.join(""));
  });
  onTestFinished(server.close);
  project.write({
    "lenser.toml": `[targets.staging]
      type = "agent"
      url = "${server.url}"
      method = "put"
      headers = { X-Api-Key = "\${AGENT_TOKEN}" }
      body = { turns = [{ text = "[[prompt]]" }], stream = true }`,
  });
  expect(await evaluate("stream", "--target", "staging")).toMatchObject({ score: 1, cases: [{ output: "høy" }] });
  expect(server.received).toEqual([{ turns: [{ text: 'Tide in "Tromsø"?' }], stream: true }]);
});

test("a worker follows --output-path, and keeps the calls and tokens beside it", async () => {
  const message = { content: "høy", tool_calls: [openAiCall] };
  const server = await startUrlServer(() => ({ choices: [{ message }], usage: { prompt_tokens: 4 } }));
  onTestFinished(server.close);
  const run = await evaluate("path", "--url", server.url, "--output-path", "choices[0].message.content");
  expect(run).toMatchObject({ score: 1, cases: [{ output: "høy", input_tokens: 4 }] });
});
