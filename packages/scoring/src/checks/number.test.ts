import { expect, test } from "vitest";
import { summaryOf } from "../test-support.ts";

const check = { type: "number" };

test.each([
  [42, [42, "42!", "42.", " 42.00\n", "**42**", "It is 42 apples.", "\\boxed{42}", "<a>42</a>", "x -> 42", "42kg"]],
  [42, ["Q3 had 42", "GPT-4 says 42", "Roughly 42. So the answer is 42.", "a 42-year-old", "答案是42个", "well...42"]],
  ["1,200", [1200, "1200", "$1200.00", "US$ 1,200", "1.2e3", "1'200", "1\u202f200", "1.200,00 €", "1.2 thousand"]],
  [-5, ["-5", "−5", "–5", "-$5", "$-5", "minus 5", "It fell to -5.", "x=-5"]],
  [0, ["-0", "0.0"]],
  [0.5, [".5", "0.50"]],
  [120000, ["1,20,000"]],
  ["25%", ["25", "25 percent", "25 %"]],
  ["9007199254740993", ["9,007,199,254,740,993", "9007199254740993.0"]],
])("%j is stated by each of %j", async (expected, outputs) => {
  for (const output of outputs) expect(await summaryOf(check, expected, output), String(output)).toBe(1);
});

test.each([
  [5, ["25", "−5", "-5", "0.5", ".5", "5.1", "5 million", "5k", "5²", "5½", "√5", "\\sqrt{5}", "5\\pi", "v1.5", "A5"]],
  [5, ["not 5", "it isn't 5", "more than 5", "<5", "5+x", "x + 5", "- 5", "(5)", "-(5)", "5-", "5 times 5", "5/5"]],
  [5, ["4 or 5", "5 or 4", "2 + 3 = 5", "5-6", "5:30", "5,6", "five", "", null, true, [5], { answer: 5 }]],
  [7, ["7/14"]],
  [14, ["7/14"]],
  [1, [true]],
  [125, ["12,5"]],
  [500, ["0,500"]],
  [2024, ["2024-01-15"]],
  [0.25, ["25%"]],
  ["$5", ["€5", "5%"]],
  ["9007199254740993", ["9007199254740992"]],
])("%j is stated by none of %j", async (expected, outputs) => {
  for (const output of outputs)
    expect(await summaryOf(check, expected, output), String(output)).toMatch(/^0: expected/);
});

test.each([
  [{ tolerance: 0.1 }, 1, "1.1", true],
  [{ tolerance: 0.1 }, 1, "0.9", true],
  [{ tolerance: 0.1 }, 1, "1.1000001", false],
  [{ relative_tolerance: 0.01 }, -200, "-202", true],
  [{ relative_tolerance: 0.01 }, -200, "-202.01", false],
  [{ relative_tolerance: 0.01, tolerance: 1 }, 0, "1", true],
  [{ tolerance: 1 }, "90071992547409930", "90071992547409932", false],
  [{ tolerance: 1 }, 1, "1e999999999", false],
])("within %j of %j: %s is %s", async (options, expected, output, passes) => {
  expect((await summaryOf({ ...check, ...options }, expected, output)) === 1).toBe(passes);
});

test("several numbers fail with advice", async () => {
  expect(await summaryOf(check, 7, "3 and 4 make 7")).toBe(
    '0: expected 7, but the output holds several numbers (3, 4); set "extract" to pick one',
  );
});

test("an expected value that is no number is an error", async () => {
  expect(await summaryOf(check, "many", "3")).toBe('error: the expected value holds no number: "many"');
});
