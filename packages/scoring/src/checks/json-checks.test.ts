import { parseJson } from "@lenser/contract";
import { describe, expect, test } from "vitest";
import { summaryOf, verdictOf } from "../test-support.ts";

const NO_JSON = expect.stringMatching(/^0: the output holds no valid JSON/);

test.each([
  ["Yes", "Yes", 1],
  ["Yes", "yes", '0: expected "Yes", got "yes"'],
  ["Yes", "Yes\n", '0: expected "Yes", got "Yes\\n"'],
  [{ a: 1, b: [2] }, '{"b": [2.0], "a": 1}', 1],
  ["3", 3, 1],
  [{ on: true }, { on: 1 }, "0: on: expected true, got 1"],
  [{ a: [] }, { a: {} }, "0: a: expected [], got {}"],
  [[1], [1, 2], "0: 1: expected nothing, got 2"],
  [parseJson("[18014398509481985]"), "[18014398509481985.0]", 1],
  [parseJson("[18014398509481985]"), "[18014398509481984]", "0: 0: expected 18014398509481985, got 18014398509481984"],
  [`${"x".repeat(500)}a`, `${"x".repeat(500)}b`, `0: expected "…${"x".repeat(20)}a", got "…${"x".repeat(20)}b"`],
  ["a\0", "a\ud800", '0: expected "a\\u0000", got "a\\ud800"'],
])("exact_match %#", async (expected, output, summary) => {
  expect(await summaryOf({ type: "exact_match" }, expected, output)).toBe(summary);
});

describe("reading JSON", () => {
  const value = { code: "use ``` here }" };
  const text = JSON.stringify(value);

  test.each([
    text,
    `\ufeff${text}`,
    `\`\`\`json\n${text}\n\`\`\``,
    `Sure [see below]: ${text} and {"code": 2}`,
    `An open { brace and a " quote, then ${text}`,
    `{"unclosed ${text}`,
  ])("finds it in %j", async (output) => {
    expect(await summaryOf({ type: "json_diff" }, value, output)).toBe(1);
  });

  test("a fence comes before JSON in prose", async () => {
    expect(await summaryOf({ type: "json_diff" }, { a: 1 }, 'Unlike [1]:\r\n```JSON\r\n{"a": 1}\r\n```')).toBe(1);
  });

  test.each(["", "plain words", "17", '"text"', "{a: 1}", '{"a": 1,}', "[1,]", '{"a": NaN}', '{"a": 1'])(
    "finds none in %j",
    async (output) => expect(await summaryOf({ type: "contains_json" }, null, output)).toEqual(NO_JSON),
  );

  test.each([
    [{ type: "json_diff" }],
    [{ type: "json_field_match", json_field: "a" }],
    [{ type: "json_multi_field_match", fields: ["a", "absent"] }],
    [{ type: "matches", schema: { a: { type: "int" } } }],
  ])("prose fails %j, and is no error", async (check) => {
    expect(await summaryOf(check, { a: 1 }, "a is one")).toEqual(NO_JSON);
  });

  // Quadratic work on any of these would outlast the test's time limit many times over.
  test.each(["{", "[", '{"a":', '["', '"[', '["\\"', "[ ", "```"])("a megabyte of %s ends", async (piece) => {
    const output = piece.repeat(2 ** 20 / piece.length);
    expect(await summaryOf({ type: "contains_json" }, null, output)).toEqual(NO_JSON);
    expect(await summaryOf({ type: "contains_json" }, null, `${output}\n{"b": 1}`)).toBe(1);
  });

  test.each(["json_diff", "exact_match"])("%s is brief about many faults under a huge key", async (type) => {
    const under = (leaf) => ({ ["k".repeat(1e6)]: Array(20_000).fill(leaf) });
    expect(await summaryOf({ type }, under(1), under(2))).toMatch(/^0: k{80}….0: .{400,600}; and 19995 more$/);
  });

  test("JSON text nested past the limit fails", async () => {
    expect(await summaryOf({ type: "json_diff" }, [1], "[".repeat(50_000) + "]".repeat(50_000))).toEqual(NO_JSON);
  });
});

test.each([
  ["Lima", '{"town": "Lima"}', 1],
  ["8", '{"town": 8}', 1],
  [8, '{"town": "8"}', '0: town: expected 8, got "8"'],
  ["Lima", '{"at": {"town": "Lima"}}', '0: town: expected "Lima", got nothing'],
])("json_field_match of %j in %s", async (expected, output, summary) => {
  expect(await summaryOf({ type: "json_field_match", json_field: "town" }, expected, output)).toBe(summary);
});

describe("json_multi_field_match", () => {
  const checking = (...fields) => ({ type: "json_multi_field_match", fields });

  test("scores each path, and their mean", async () => {
    const expected = { who: "Ada", mail: "ada@a.test", home: { town: "Hull", zip: "04001" } };
    const output = { who: "Ada", mail: "eve@a.test", home: { town: "Hull", zip: "04002" } };
    const verdict = await verdictOf(checking("who", "mail", "home.town", "home.zip"), { expected, output });
    expect(verdict.score).toBe(0.5);
    expect(verdict.criteria[0].fields).toEqual({
      who: { score: 1, reason: null },
      mail: { score: 0, reason: 'mail: expected "ada@a.test", got "eve@a.test"' },
      "home.town": { score: 1, reason: null },
      "home.zip": { score: 0, reason: 'home.zip: expected "04001", got "04002"' },
    });
  });

  const holding = (leaf) => ({
    rows: [{ id: "x" }, { id: leaf }],
    "a/b": leaf,
    "x.y": leaf,
    $ref: leaf,
    "p [kg]": leaf,
  });

  test.each([
    ...["rows.1.id", "rows[1].id", "rows[-1].id", "x.y", "$ref", "p [kg]", "/rows/1/id", "/a~1b", "$"],
    ...["$.rows[1].id", "$.rows[*].id", "$..id", "$.rows[?match(@.id, 'r.*')].id"],
  ])("%s finds its value", async (path) => {
    expect(await summaryOf(checking(path), holding("right"), holding("right"))).toBe(1);
    expect(await summaryOf(checking(path), holding("right"), holding("wrong"))).toMatch(/^0: .*right/);
  });

  test.each(["", "a..b", "a[", "a[*].b", "a.*", "/a~2", "$.", "$[?nope(@)]"])("%j is refused", async (path) => {
    await expect(verdictOf(checking(path), {})).rejects.toThrow(/fields: .* is not a valid/);
  });

  test("null equals missing, and a path that the expected value lacks is marked", async () => {
    const check = checking("a", "typo", "constructor", "$.toString", "/l/length");
    const verdict = await verdictOf(check, { expected: { a: null, l: [] }, output: { typo: null } });
    const marked = { score: 1, reason: null, not_in_expected: true };
    expect(Object.values(verdict.criteria[0].fields)).toEqual([{ score: 1, reason: null }, ...Array(4).fill(marked)]);
  });

  test("__proto__ is an ordinary key", async () => {
    const sample = { expected: '{"__proto__": 1}', output: '{"__proto__": 2}' };
    const { criteria } = await verdictOf(checking("__proto__", "$.__proto__"), sample);
    expect(Object.entries(criteria[0].fields)).toMatchObject([
      ["__proto__", { score: 0 }],
      ["$.__proto__", { score: 0 }],
    ]);
  });

  test("when extract finds nothing, every path counts as wrong", async () => {
    const { criteria } = await verdictOf({ ...checking("a"), extract: "A: (.*)" }, { expected: { a: 1 } });
    expect(criteria[0].fields).toMatchObject({ a: { score: 0 } });
  });

  test("a backtracking pattern in a filter ends", async () => {
    const check = checking("$[?match(@, '(a+)+') || search(@, '(a+)+c')]");
    expect(await summaryOf(check, ["aa"], ["aa", `${"a".repeat(5000)}b`])).toBe(1);
  });

  test("a path that selects without end is an error", async () => {
    const deep = parseJson("[".repeat(90) + "]".repeat(90));
    expect(await summaryOf(checking("$..*..*..*..*..*"), deep, deep)).toMatch(/^error: .* selects over/);
  });
});

test.each([
  [
    {},
    { a: 1, l: ["x", "y"] },
    { l: ["x", "z"], a: 1, b: 2 },
    '0.5: l.1: expected "y", got "z"; b: expected nothing, got 2',
  ],
  [{ predict_keys: true }, { a: 1 }, { a: 1, b: 2 }, 1],
  [{}, { a: null }, {}, "0: a: expected null, got nothing"],
  [{}, {}, [], "0: expected {}, got []"],
  [{}, { a: 1 }, { A: 1 }, "0: a: expected 1, got nothing; A: expected nothing, got 1"],
  [{ case_insensitive_keys: true }, { a: { b: 1 } }, { A: { B: 1 } }, 1],
  [{ case_insensitive_keys: true }, { a: 1 }, { A: 2, a: 1 }, "0: a: expected 1, got [1,2]"],
  [{ compare_schema_only: true }, { n: 1, s: "a" }, '{"n": 123456789012345678901, "s": "b"}', 1],
  [{ compare_schema_only: true }, { n: 1 }, { n: "1" }, '0: n: expected a number, got "1"'],
  [{}, '{"__proto__": {"a": 1}}', '{"__proto__": {"a": 2}}', "0: __proto__.a: expected 1, got 2"],
  [{}, Array(9).fill(1), Array(9).fill(2), expect.stringMatching(/4: expected 1, got 2; and 4 more$/)],
  [{}, "nonsense", "{}", 'error: the expected value is not JSON: "nonsense"'],
])("json_diff %j of %j and %j", async (options, expected, output, summary) => {
  expect(await summaryOf({ type: "json_diff", ...options }, expected, output)).toEqual(summary);
});
