import { CaseError } from "@lenser/contract";
import { expect, test } from "vitest";
import { summaryOf } from "../test-support.ts";
import { compileRegex } from "./regex.ts";

const patterns = [
  [String.raw`\d{2}-\d{2}`, "at 12-34.", "1-234"],
  [String.raw`\Aab\Z`, "ab", "ab\nab"],
  ["(?P<word>a+)b", "aab", "b"],
  [`(?P<q>['"]).*(?P=q)`, "'a'", "'a\""],
  [String.raw`(a|b)\1`, "abb", "aba"],
  ["(?i)é", "É", "e"],
  ["a(?i:b)c", "aBc", "aBC"],
  ["(?i)a(?-i:b)", "Ab", "AB"],
  ["(?m)^b$", "a\nb\nc", "a\rb\rc"],
  ["(?s)a.b", "a\nb", "ab"],
  ["a(?s:.)b.c", "a\nb\rc", "a\nb\nc"],
  ["(?x) a \\  b  # a [comment\n [ ]c", "a b c", "abc"],
  ["^a(?#note)b{,2}$", "abb", "abbb"],
  [String.raw`^\w+$`, "größe_٣", "a-b"],
  [String.raw`(?a)^\w+$`, "size", "größe"],
  [String.raw`^[^\W\d_]+$`, "naïve", "a_1"],
  [String.raw`^[\w-.]+$`, "a-b.c", "a,b"],
  [String.raw`^[\s\S][\w\W]\S\s$`, "\n😀😀\u00a0", "ab\u00a0 "],
  [String.raw`\bcaf\b`, "un caf, é", "café"],
  [String.raw`a\B`, "aé", "a é"],
  [String.raw`^\_\-\"{x}]$`, '_-"{x}]', "x"],
  ["^[]a[]+$", "][a", "b"],
  [String.raw`\x41\u00e9\U0001F600\t\101\0`, "Aé😀\tA\0", "Aé"],
  ["(?<!no )go(?!ne)", "we go", "no go, gone"],
  ["^a{1500}$", "a".repeat(1500), "a".repeat(1499)],
];

// A lookahead that always holds moves a pattern to the backtracking engine, which must agree.
test.each([...patterns, ...patterns.map(([pattern, ...texts]) => [`${pattern}(?=)`, ...texts])])(
  "%s",
  async (pattern, found, absent) => {
    const regex = await compileRegex(pattern);
    expect([await regex.test(found), await regex.test(absent)]).toEqual([true, false]);
  },
);

test.each(["(", "a)", "[a", "[]", "[^]", "*a", "a\\", "\\q", "[z-a]", "\\2", "a(?i)b", "(?>a)", "a*+", "[[:alpha:]]"])(
  "%s is refused",
  async (pattern) => await expect(compileRegex(pattern)).rejects.toThrow(`/${pattern}/ is not a valid regex: `),
);

test("a backtracking pattern gets its answer on a long output", async () => {
  const output = `${"a".repeat(200_000)}!`;
  expect(await summaryOf({ type: "matches", match: "^(a+)+$" }, null, output)).toMatch(/^0: expected to match/);
  expect(await summaryOf({ type: "number", extract: "^(\\w*)*$" }, 1, output)).toMatch(/^0: .* no match/);
});

test("a pattern that runs out of time is an error, not a fail", async () => {
  const check = { type: "matches", match: "^(?=a)(a+)+$" };
  expect(await summaryOf(check, null, `${"a".repeat(60)}!`)).toMatch(/^error: the regex .* time limit/);
  expect(await summaryOf(check, null, "aaa")).toBe(1);
});

test("many linear searches cannot add up to a hang", async () => {
  await expect((await compileRegex("a*[bc]|a")).extractLast("a".repeat(300_000))).rejects.toThrow(CaseError);
});
