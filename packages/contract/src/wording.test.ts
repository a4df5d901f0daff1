import fc from "fast-check";
import { expect, test } from "vitest";
import { caseLabel, formatCount, formatDelta, formatInterval, formatPValue, formatScore } from "./wording.ts";

test("no score is a dash, and zero is zero", () => {
  expect([null, 0, 0.34723].map(formatScore)).toEqual(["–", "0.000", "0.347"]);
});

test("a delta has its sign, and a small one never reads as none", () => {
  expect([0.045, -0.0121, -0.00002, 1e-12, null].map(formatDelta)).toEqual([
    "+0.045",
    "−0.012",
    "−0.00002",
    "±0.000",
    "–",
  ]);
});

test("a p-value is never written as 0", () => {
  expect([1, 0.0031506, 1.24e-32, 0].map(formatPValue)).toEqual(["p = 1", "p = 0.00315", "p = 1.2e-32", "p < 1e-300"]);
});

test("an interval is shown no wider than a difference of scores can be", () => {
  expect(formatInterval([-6.85, 0.25])).toBe("95% interval −1.000 to +0.250");
});

test("a case with a derived id is called by its input", () => {
  const input = { prompt: "Where is\nmy order?" };
  expect(caseLabel({ user_defined_id: "case-0123456789ab", input })).toBe("Where is my order?");
  expect(caseLabel({ user_defined_id: "case-7", input })).toBe("case-7");
});

test("a count is grouped as Intl groups it", () => {
  const counts = fc.oneof(
    fc.maxSafeInteger(),
    fc.integer({ min: -2000, max: 2000 }),
    fc.double({ min: 0.5, max: 1e22 }),
  );
  fc.assert(
    fc.property(counts, (count) => formatCount(count) === count.toLocaleString("en-US")),
    { seed: 1 },
  );
});
