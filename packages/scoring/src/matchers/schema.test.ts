import { expect, test } from "vitest";
import { summaryOf } from "../test-support.ts";

const str = { type: "str" };
const int = { type: "int" };
const against = (schema, output) => summaryOf({ type: "expected" }, { schema }, output);

test.each([
  [str, "", 1, "f: expected str, got 1"],
  [int, 3, 3.5, "f: expected int, got 3.5"],
  [int, "123456789012345678901", "3", 'f: expected int, got "3"'],
  [int, 0, true, "f: expected int, got true"],
  [{ type: "float" }, 3, null, "f: expected float, got null"],
  [{ type: "bool" }, false, 0, "f: expected bool, got 0"],
  [{ type: "dict" }, {}, [], "f: expected dict, got []"],
  [{ type: ["int", "null"] }, null, "x", 'f: expected int or null, got "x"'],
  [{ type: ["list[int]", "list[str]"] }, ["a"], [1, "a"], 'f.1: expected int, got "a"'],
  [{ type: "list[list[float]]" }, [[1.5]], [[1], [[]]], "f.1.0: expected float, got []"],
  [{ type: "set[int]" }, [1, 2], [1, 2, 1], "f.2: 1 is repeated in a set"],
  [{ type: "list[str]", min_items: 1 }, ["a"], [], "f: expected at least 1 item, got 0"],
  [{ type: "list", max_items: 2 }, [1, 2], [1, 2, 3], "f: expected at most 2 items, got 3"],
  [{ ...str, min_length: 2 }, "ab", "😀", "f: expected at least 2 characters, got 1"],
  [{ ...str, max_length: 2 }, "😀😀", "abc", "f: expected at most 2 characters, got 3"],
  [{ ...str, enum: ["on", "off"] }, "on", "On", 'f: expected one of ["on","off"], got "On"'],
  [{ ...int, min: -5, max: 5 }, -5, -6, "f: expected at least -5, got -6"],
  [{ type: "float", max: 0.3 }, 0.3, 0.31, "f: expected at most 0.3, got 0.31"],
  [{ ...int, max: "9007199254740993" }, "9007199254740993", "9007199254740994", "f: expected at most 9007199254740993"],
  [str, "a", undefined, "f: is missing"],
  [{ ...str, required: false }, undefined, 1, "f: expected str, got 1"],
  [{ ...str, required: false }, null, [], "f: expected str, got []"],
  [{ ...int, default: 0 }, undefined, null, "f: expected int, got null"],
  [{ ...str, value: "ready" }, "Ready", "busy", 'f: expected "ready", got "busy"'],
  [{ ...str, value: { contains: "late" } }, "too late", "ok", 'f: expected to contain "late", got "ok"'],
  [{ value: { match: "^\\S+@\\S+$" } }, "a@b", "a b", "f: expected to match"],
  [{ n: int }, { n: 1, extra: 2 }, { n: "x" }, 'f.n: expected int, got "x"'],
  [{ n: int }, { n: 1 }, 7, "f: expected dict, got 7"],
  [{ n: int, required: false }, undefined, {}, "f.n: is missing"],
  [{ type: { n: int }, required: false }, { n: 1 }, {}, "f.n: is missing"],
  [{ type: "dict", n: int }, { n: 1 }, {}, "f.n: is missing"],
  [{ type: "list", items: { n: int } }, [{ n: 1 }], [{ n: 1 }, {}], "f.1.n: is missing"],
  [{ type: "list", items: { ...int, min: 1 } }, [1], [0], "f.0: expected at least 1, got 0"],
  [{ type: str }, { type: "a" }, { type: 1 }, "f.type: expected str, got 1"],
  [{ value: int, min: int }, { value: 1, min: 1 }, { min: 1 }, "f.value: is missing"],
  [{ items: { type: "list" } }, { items: [] }, {}, "f.items: is missing"],
  [{ constructor: str }, { constructor: "a" }, {}, "f.constructor: is missing"],
  [JSON.parse('{"__proto__": {"type": "int"}}'), JSON.parse('{"__proto__": 1}'), {}, "f.__proto__: is missing"],
])("%j passes %j and fails %j", async (f, right, wrong, reason) => {
  expect(await against({ f }, JSON.stringify({ f: right }))).toBe(1);
  expect(await against({ f }, JSON.stringify({ f: wrong }))).toContain(`0: ${reason}`);
});

test("the reason lists every violation", async () => {
  const schema = { id: int, name: { ...str, min_length: 2, enum: ["Bo"] }, cost: { net: int } };
  expect(await against(schema, { name: "x", cost: { net: "free" } })).toBe(
    '0: id: is missing; name: expected at least 2 characters, got 1; name: expected one of ["Bo"], got "x"; ' +
      'cost.net: expected int, got "free"',
  );
});

test("a schema with a type describes the whole output", async () => {
  expect(await against({ type: "list[int]" }, "Here: [1, 2]")).toBe(1);
  expect(await against({ type: "list[int]" }, Array(200_000).fill("x"))).toMatch(/; and 199900 more$/);
});
