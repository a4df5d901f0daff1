import { limits } from "@lenser/contract";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readOutputs, readRubric, readSuite, readTable } from "./index.ts";
import { collect, fileOf, readAll, refusal } from "./testing.ts";

const FITS = "x".repeat(limits.valueBytes);
const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
const suiteRefusal = (file) => refusal(readAll(readSuite, file));

test.each([
  ["a cell", "s.csv", `input\n${FITS}x`, "s.csv, line 2: a cell is larger than the limit of 4 MiB a value"],
  ["a cell in bytes", "s.csv", `input\n${"é".repeat(limits.valueBytes / 2 + 1)}`, 'line 2: "input" is larger than'],
  ["an input of two cells", "s.csv", `a,b\n${FITS},y`, 'line 2: "input" is larger than the limit of 4 MiB'],
  ["a JSON value", "s.json", `{"cases":[\n{"input":1,"output":"${FITS}x"}]}`, 'line 2: "output" is larger than'],
  ["escapes", "s.jsonl", `{"n":12345678901234567890,"a":"${"\\n".repeat(limits.valueBytes + 1)}"}`, "4 MiB"],
  ["nesting", "s.jsonl", `{"input":${nested(101)}}`, 'line 1: "input" is nested deeper than the limit of 100'],
  ["a deep row", "s.jsonl", nested(100_000), "nested deeper than the limit of 100"],
  ["a deep line", "s.jsonl", `{"a":1}\n${nested(100_000)}`, "line 2: a row must be a JSON object"],
  ["a megabyte of {", "s.json", `[${"{".repeat(2 ** 20)}`, "nested deeper than the limit of 100"],
  ["columns", "s.csv", `a,b\n${",".repeat(20_000)}`, "line 2: has more than 16384 columns"],
])("the limit holds for %s", async (_, name, content, message) => {
  expect(await suiteRefusal(fileOf(name, content))).toContain(message);
});

test("a value at the limits is read", async () => {
  expect(await suiteRefusal(fileOf("s.csv", `input\n${FITS}`))).toBeUndefined();
  expect(await suiteRefusal(fileOf("s.json", `{"cases":[{"input":${nested(100)}}]}`))).toBeUndefined();
});

test("the case after the millionth is refused", async () => {
  const suite = await readSuite(fileOf("s.csv", `input\n${"a\n".repeat(limits.cases + 1)}`));
  const drain = async () => {
    for await (const _ of suite.rows());
  };
  expect(await refusal(drain())).toBe("s.csv, line 1000002: is past the limit of 1,000,000 cases");
});

test("a file that is too large is refused unopened, and one that cannot be opened says why", async () => {
  const open = () => {
    throw new Error("permission denied");
  };
  expect(await suiteRefusal({ name: "s.csv", size: limits.fileBytes + 1, open })).toBe(
    "s.csv: is larger than the limit of 512 MiB a file",
  );
  expect(await suiteRefusal({ name: "s.csv", size: 1, open })).toBe("s.csv: cannot be read: permission denied");
});

test.each([
  ["f.csv", 'Title\nid,prompt,output,weight,tags\n1,"a, ""b""",c,0.5,[]\n2,d,e,,x\n'],
  ["f.jsonl", '{"id":1,"output":{"a":[1]},"tool_calls":[{"name":"x"}]}\n{"id":2,"error":"no"}\n'],
  ["f.json", '{"rubric":[{"name":"a","threshold":1}],"cases":[{"input":{"a":"\\""},"tags":["x"]}]}'],
  ["f.json", '[{"name":"a","threshold":1,"check":{"type":"number"}}]'],
  [
    "f.toml",
    '[eval]\ntype = "accuracy"\n[[eval.cases]]\nprompt = """a"""\noutput.schema."b" = { enum = [1, 2] } # c\n',
  ],
])("no edit of %s makes a reader throw anything but a FileError that names it", async (name, text) => {
  const byte = fc.oneof(fc.constantFrom(...Buffer.from("\"'[]{},.:=#\\\n\r\0 1e-")), fc.nat(255));
  const edits = fc.array(fc.tuple(fc.nat(text.length), fc.nat(3), fc.array(byte, { maxLength: 3 })), { maxLength: 3 });
  const property = fc.asyncProperty(edits, async (changes) => {
    const bytes = [...Buffer.from(text)];
    for (const [at, removed, added] of changes) bytes.splice(at, removed, ...added);
    const file = fileOf(name, Uint8Array.from(bytes), 16);
    const readings = [readAll(readSuite, file), readAll(readTable, file), collect(readOutputs(file)), readRubric(file)];
    for (const message of await Promise.all(readings.map(refusal))) {
      if (message !== undefined) expect(message).toMatch(/^f\.\w+[,:] \S/);
    }
  });
  await fc.assert(property, { seed: 2, numRuns: 200 });
});
