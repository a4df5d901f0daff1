import { describe, expect, test } from "vitest";
import { useLenser } from "../support/lenser.ts";
import { seededRandom } from "../support/random.ts";

const t = useLenser();

const value = async (expression: string) => (await t.sql(`select agents.${expression} as value`))[0].value;
const pairedTest = async (before, after, weights = before.map(() => 1)) =>
  (await t.sql("select agents.paired_test($1, $2, $3) as test", [before, after, weights]))[0].test;

describe("the distributions agree with their closed forms", () => {
  test.each([0, 0.3, 1, 2.5, 40])("t = %d, for one and two degrees of freedom", async (x) => {
    expect(await value(`t_p_value(${x}, 1)`)).toBeCloseTo(1 - (2 * Math.atan(x)) / Math.PI, 12);
    expect(await value(`t_p_value(${x}, 2)`)).toBeCloseTo(1 - x / Math.sqrt(2 + x * x), 12);
  });

  test("critical values, out to the normal limit", async () => {
    expect(await value("t_critical(1)")).toBeCloseTo(Math.tan(0.475 * Math.PI), 8);
    expect(await value("t_critical(1e6)")).toBeCloseTo(1.959966, 6);
  });

  test.each([
    [0, 1],
    [3, 4],
    [2, 9],
    [152, 209],
    [79, 306],
    [480, 520],
  ])("the sign test of %i against %i", async (few, many) => {
    let [ways, sum] = [1n, 1n];
    for (let k = 1; k <= few; k++) {
      ways = (ways * BigInt(few + many - k + 1)) / BigInt(k);
      sum += ways;
    }
    const exact = Math.min(1, (2 * Number(sum)) / 2 ** (few + many));
    expect((await value(`sign_p_value(${few}, ${many})`)) / exact).toBeCloseTo(1, 9);
  });

  test("the largest suites neither overflow nor underflow", async () => {
    expect(await value("sign_p_value(1000000, 0)")).toBe(0);
    expect(await value("sign_p_value(499020, 500980)")).toBeCloseTo(0.0501, 3);
    expect(await value("t_p_value(1e9, 999999)")).toBe(0);
  });
});

test("graded scores get the paired t", async () => {
  // The differences are 0.1, 0.2 and 0.6: their mean is 0.3 and their variance 0.07.
  const error = Math.sqrt(0.07 / 3);
  const critical = Math.sqrt((2 * 0.95 ** 2) / (1 - 0.95 ** 2));
  expect(await pairedTest([0.1, 0.2, 0.3], [0.2, 0.4, 0.9], [2, 2, 2])).toMatchObject({
    test: "paired_t",
    interval: [expect.closeTo(0.3 - critical * error, 8), expect.closeTo(0.3 + critical * error, 8)],
    p_value: expect.closeTo(1 - 0.3 / error / Math.sqrt(2 + 0.09 / error ** 2), 10),
    detectable_change: expect.closeTo(critical * error, 8),
  });
});

test("unequal weights get the paired t, around the weighted mean", async () => {
  expect(await pairedTest([1, 1, 0], [0, 1, 0], [2, 1, 1])).toMatchObject({ test: "paired_t", mean_difference: -0.5 });
});

test.each([
  [2, "inconclusive"],
  [6, "regressed"],
])("the same drop in each of %i cases is %s", async (count, verdict) => {
  const before = Array.from({ length: count }, (_, index) => 0.3 + index / 10);
  expect(
    await pairedTest(
      before,
      before.map((score) => score - 0.1),
    ),
  ).toMatchObject({
    verdict,
    p_value: expect.closeTo(2 / 2 ** count, 12),
    interval: [expect.closeTo(-0.1, 12), expect.closeTo(-0.1, 12)],
  });
});

describe("1,000 pairs of runs of a noisy agent", () => {
  /** Each case has its own chance of success. A graded score is the share of several tries that succeed. */
  async function rateOfVerdicts(cases: number, tries: number, drop: number) {
    const random = seededRandom(18);
    const chances = Array.from({ length: cases }, () => 0.3 + 0.65 * random());
    const score = (chance) => Array.from({ length: tries }, random).filter((draw) => draw < chance).length / tries;
    const pairs = Array.from({ length: 1000 }, () => ({
      earlier: chances.map(score),
      later: chances.map((chance) => score(chance - drop)),
    }));
    const verdicts = await t.sql(
      `select agents.paired_test(earlier, later, $2) ->> 'verdict' as verdict
       from jsonb_to_recordset($1) as pair (earlier float8[], later float8[])`,
      [JSON.stringify(pairs), chances.map(() => 1)],
    );
    return verdicts.filter(({ verdict }) => verdict === "regressed" || verdict === "improved").length / 1000;
  }

  test.each([
    [20, 1],
    [200, 1],
    [20, 4],
    [200, 4],
  ])("%i cases of %i tries, unchanged, get a verdict at most 6.5%% of the time", async (cases, tries) => {
    const rate = await rateOfVerdicts(cases, tries, 0);
    expect(rate).toBeGreaterThan(0);
    expect(rate).toBeLessThanOrEqual(0.065);
  });

  test("a real drop is found", async () => {
    expect(await rateOfVerdicts(20, 4, 0.3)).toBeGreaterThan(0.9);
  });
});
