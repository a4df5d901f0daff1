import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "./json.ts";
import { exceededLimit, toStorableJson } from "./storable.ts";

const seeded = { seed: 18, numRuns: 300 };

test.each([
  ["[9007199254740991, 9007199254740993]", [9007199254740991, "9007199254740993"]],
  ["[0.1, 0.30000000000000004, 0.1234567890123456789012]", [0.1, 0.30000000000000004, "0.1234567890123456789012"]],
  ["[1e400, 1e-300, -1e-400]", ["1e400", 1e-300, "-1e-400"]],
  ['{"a \\" 12345678901234567890": 12345678901234567890}', { 'a " 12345678901234567890': "12345678901234567890" }],
  ['["\\\\", 12345678901234567890]', ["\\", "12345678901234567890"]],
])("parseJson reads %s without rounding", (text, value) => {
  expect(parseJson(text)).toEqual(value);
});

test("parseJson gives back any text, and any integer's digits", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n }), (text, integer) => {
      const [readText, readInteger] = parseJson(`[${JSON.stringify(text)}, ${integer}]`);
      expect([readText, String(readInteger)]).toEqual([text, String(integer)]);
    }),
    seeded,
  );
});

test("parseJson survives millions of escapes beside a long number", () => {
  expect(parseJson(`["${"\\n".repeat(4_000_000)}", 12345678901234567890]`)[1]).toBe("12345678901234567890");
});

test("toStorableJson replaces NUL and lone surrogates, and nothing else", () => {
  const unit = fc.constantFrom("\0", "\ud800", "\udc00", "\\", "u0000", "ud800", '"', "é", "\u0001");
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      const clean = text.toWellFormed().replaceAll("\0", "\uFFFD");
      expect(JSON.parse(toStorableJson({ [text]: text }))).toEqual({ [clean]: clean });
    }),
    seeded,
  );
});

test("exceededLimit counts bytes and levels exactly", () => {
  const nested = (levels) => JSON.parse("[".repeat(levels) + "]".repeat(levels));
  expect([nested(100), "é".repeat(2 ** 21)].map(exceededLimit)).toEqual([undefined, undefined]);
  expect(exceededLimit(nested(101))).toContain("100 levels");
  expect(exceededLimit(`${"é".repeat(2 ** 21)}x`)).toContain("4 MiB");
});
