import { runInNewContext } from "node:vm";
import { expect, onTestFinished, test } from "vitest";
import { setSandboxWatchdog } from "../index.ts";
import { summaryOf, verdictOf } from "../test-support.ts";

const run = (source, output = "out") => summaryOf({ type: "script", source }, "want", output);

test.each([
  ["({ output }) => output === 'out'", 1],
  ["function score({ expected }) { return expected === 'other' };", "0: the script returned false"],
  ["() => 0.25 // a comment", "0.25: the script returned 0.25"],
  ["() => ({ score: 0.5, reason: 'half, é😀' })", "0.5: half, é😀"],
  ["() => [typeof process, typeof require, typeof fetch, typeof std].every((type) => type === 'undefined')", 1],
])("%s", async (source, summary) => expect(await run(source)).toBe(summary));

test.each([
  ["() => {}", /returned "undefined"/],
  ["() => 0 / 0", /returned "NaN"/],
  ["() => 2", /must return .* returned 2/],
  ["() => ({ pass: true })", /must return/],
  ["async () => true", /returned "a promise"/],
  ["() => { throw new Error('no good') }", /threw Error: no good/],
  ["() => { for (;;); }", /time limit of 1 s/],
  ["() => { for (;;) try { for (;;); } catch {} }", /time limit/],
  ["function again() { return again() + 1 }", /recursed too deeply/],
  ["() => JSON.parse('['.repeat(1e6))", /recursed too deeply/],
  ["() => { const all = []; for (;;) all.push(new ArrayBuffer(1e7)) }", /memory limit of 128 MiB/],
  ["() => { const all = []; for (;;) all.push({ n: [all.length] }) }", /(memory|time) limit/],
])("%s is an error that leaves the next case unharmed", async (source, error) => {
  const [broken, next] = await Promise.all([run(source), run("() => true")]);
  expect(broken).toMatch(/^error: the script /);
  expect(broken).toMatch(error);
  expect([next, await run("() => true")]).toEqual([1, 1]);
});

test("a watchdog ends a loop of slow built-in calls", async () => {
  setSandboxWatchdog((work, timeout) => runInNewContext("work()", { work }, { timeout }));
  onTestFinished(() => setSandboxWatchdog((work) => work()));
  expect(await run("() => { for (const s = 'a'.repeat(2e7); ; ) s.indexOf('ab') }")).toMatch(/time limit/);
  expect(await run("() => true")).toBe(1);
});

test("nothing is kept from one case to the next", async () => {
  const source = "() => { Object.prototype.seen = (({}).seen ?? 0) + 1; return ({}).seen === 1 }";
  expect([await run(source), await run(source)]).toEqual([1, 1]);
});

test("the sample arrives as data, whole", async () => {
  const source = `({ input, output, tool_calls }) =>
    Object.keys(input)[0] === "__proto__" && output === '");\\0\\ud800' && tool_calls[0].name === "find"`;
  const sample = {
    input: JSON.parse('{"__proto__": 1}'),
    output: '");\0\ud800',
    toolCalls: [{ name: "find", args: {} }],
  };
  expect(await verdictOf({ type: "script", source }, sample)).toMatchObject({ score: 1 });
  expect(await run("({ output }) => output.length === 4e6", '"'.repeat(4e6))).toBe(1);
});
