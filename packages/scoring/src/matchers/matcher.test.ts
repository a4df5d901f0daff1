import { CaseError } from "@lenser/contract";
import { describe, expect, test } from "vitest";
import { validateExpected } from "../index.ts";
import { noModels, summaryOf, verdictOf } from "../test-support.ts";

const check = { type: "expected" };

test.each([
  ["Zürich", " ZU\u0308RICH\n", "Zurich"],
  ["Straße", "STRASSE", "Strase"],
  ["12", 12, "12.0"],
  [12, "12.0", "112"],
  [42, "42!", "not 42"],
  [5, "5", "−5"],
  [1, 1, true],
  [true, "True", 1],
  ["18014398509481985", "18014398509481985.0", "18014398509481984"],
  [{ exact: "six" }, "Six", "sixty"],
  [{ exact: "six", case_sensitive: true }, "six ", "Six"],
  [{ exact: { match: true } }, '{"match": true}', '{"match": false}'],
  [{ contains: "lima" }, "It is Lima.", "It is Quito."],
  [{ contains: ["Lima", "Peru", 1535] }, "Peru founded Lima in 1535", "Lima, 1535"],
  [{ contains: " 5 " }, "it is 5", "it is 25"],
  [{ contains: "ada" }, { rows: ["Ada"] }, { rows: [] }],
  [{ contains_any: ["€", "fee"] }, "No FEE", "Free"],
  [{ startswith: "Dear" }, "\ndear all", "My dear"],
  [{ startswith: ["Hi ", "Hey"] }, "Hi", "High"],
  [{ endswith: "." }, "Done.\n", "Done. Next"],
  [{ endswith: ["!", "?"] }, "Why?", "Why."],
  [{ match: "^[A-Z]{2}\\d{3}$" }, "AB123\n", "ab123"],
  [{ match: "e\u0301" }, "café", "cafe"],
  [{ startswith: "a", endswith: "z" }, "a to z", "a to y"],
  [{ contains: "x", other: 1 }, { other: 1, contains: "x" }, "x"],
])("%j passes %j and fails %j", async (expected, right, wrong) => {
  expect(await summaryOf(check, expected, right)).toBe(1);
  expect(await summaryOf(check, expected, wrong)).toMatch(/^0: .+/);
});

test("all_or_nothing gives no part credit", async () => {
  expect(await summaryOf(check, [1, 2], [1, 3])).toBe("0.5: 1: expected 2, got 3");
  expect(await summaryOf({ ...check, all_or_nothing: true }, [1, 2], [1, 3])).toBe("0: 1: expected 2, got 3");
});

test("the reason names what is missing", async () => {
  expect(await summaryOf({ type: "matches", contains: ["a", "b", "c"], endswith: ["x", "y"] }, null, "b")).toBe(
    '0: expected to contain "a" and "c", got "b"; expected to end with "x" or "y", got "b"',
  );
});

describe("tools", () => {
  const book = (args) => ({ name: "book", args });

  test.each([
    [[{ name: "book" }], [{ name: "log", args: {} }, book({ seats: 2 })], null],
    [[book({ to: "Rome" })], [book({ to: "rome", seats: 2 })], null],
    [[book({ to: "Rome" })], [book('{"to": "Rome"}')], null],
    [[book(["Rome", 2])], [book(["Rome", 2])], null],
    [[book(["Rome", 2])], [book({ to: "Rome", seats: 2 })], null],
    [[book(["Rome", 2])], [book({ seats: 2, to: "Rome" })], null],
    [[book([1, 2])], [book({ adults: 2, children: 1 })], expect.stringContaining("write args as a table")],
    [[book({}), book({ to: "Rome" })], [book({ to: "Rome" }), book({ to: "Oslo" })], null],
    [[book({}), book({})], [book({})], "expected another call of book with {}"],
    [[book([1, 2])], [book([2, 1])], "expected a call of book with [1,2], got book with [2,1]"],
    [[book({ n: 1 })], [book({ n: true })], 'expected a call of book with {"n":1}, got book with {"n":true}'],
    [[{ name: "book" }], undefined, "expected a call of book, got no tool calls"],
  ])("%j against %j", async (tools, toolCalls, reason) => {
    const verdict = await verdictOf(check, { expected: { tools }, toolCalls });
    expect(verdict).toMatchObject({ passed: reason === null, criteria: [{ reason }] });
  });
});

describe("similar", () => {
  const vectors = { hello: [2, 0], hi: [4, 3], bye: [3, 4], void: [0, 0], short: [1] };
  const services = { ...noModels, embed: async (texts) => texts.map((text) => vectors[text]) };
  const expected = { similar: "hello", threshold: 0.8 };

  test.each([
    ["hi", { score: 1, criteria: [{ reason: 'similarity 0.8 to "hello" reaches the threshold 0.8' }] }],
    ["bye", { score: 0, criteria: [{ reason: 'similarity 0.6 to "hello" is below the threshold 0.8' }] }],
    [" ", { score: 0 }],
    ["void", { status: "errored" }],
    ["short", { status: "errored" }],
  ])("%j", async (output, verdict) => {
    expect(await verdictOf(check, { expected, output }, services)).toMatchObject(verdict);
  });

  test.each([
    ["hi", 1],
    ["bye", 0],
  ])("on a field whose value is %s", async (note, score) => {
    const sample = { expected: { schema: { note: { type: "str", value: expected } } }, output: { note } };
    expect(await verdictOf(check, sample, services)).toMatchObject({ score });
  });

  test("with no model it is an error, even for the same words", async () => {
    const embed = () => Promise.reject(new CaseError("set a model"));
    const verdict = await verdictOf(check, { expected, output: "hello" }, { ...noModels, embed });
    expect(verdict).toEqual({ status: "errored", error: "set a model" });
  });
});

describe("validateExpected", () => {
  const field = (a) => ({ schema: { a } });

  test.each([null, "(", 1, [{ match: "(" }], { match: "(", other: 1 }, { match: "a" }])("accepts %j", async (value) => {
    await expect(validateExpected(value)).resolves.toBeUndefined();
  });

  test.each([
    [{ match: "(" }, "expected.match: /(/ is not a valid regex"],
    [{ threshold: 0.5 }, 'expected.threshold: needs "similar"'],
    [{ similar: "a" }, 'expected.similar: needs "threshold"'],
    [{ contains: [] }, "expected.contains: must not be empty"],
    [{ contains_any: ["a", ""] }, "expected.contains_any: must not be empty"],
    [{ tools: [] }, "expected: the matcher tests nothing"],
    [{ tools: [{ name: "a", arg: {} }] }, 'expected.tools.0: Unrecognized key: "arg"'],
    [field({ type: "list[strr]" }), 'expected.schema.a.type: unknown type "strr"; did you mean "str"?'],
    [field({ type: "str", min_lenght: 1 }), 'unknown constraint "min_lenght"; did you mean "min_length"?'],
    [field({ typ: "str" }), 'expected.schema.a: unknown constraint "typ"; did you mean "type"?'],
    [field("str"), 'expected.schema: "a" must be a table, such as { type = "str" }'],
    [field({ type: "str", min: 1 }), "expected.schema.a.min: needs the type int or float"],
    [field({ type: "int", min: 2, max: 1 }), "expected.schema.a.min: is above max"],
    [field({ type: "str", items: {} }), "expected.schema.a.items: needs the type list or set"],
    [field({ type: "list", id: { type: "int" } }), "expected.schema.a.id: only a dict has fields"],
    [field({ type: "str", value: { contain: "x" } }), /expected.schema.a.value: .*did you mean "contains"/],
  ])("refuses %j, which is also an error when scored", async (value, message) => {
    await expect(validateExpected(value)).rejects.toThrow(message);
    expect(await summaryOf(check, value, "a")).toMatch(/^error: expected/);
  });
});
