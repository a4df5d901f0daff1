import { expect, test } from "vitest";
import { applyGate } from "./gate.ts";

const report = ({ score = 0.8, failed = 2, errored = 0, delta, verdict = "inconclusive", paired = 10 }) => ({
  run: { score, error: null, summary: { counts: { failed, errored } } },
  comparison: delta === undefined ? null : { delta, verdict, paired },
});

test.each([
  ["no baseline: a failure fails", {}, {}, 1],
  ["no baseline: all passing holds", { failed: 0 }, {}, 0],
  ["a baseline: failures alone hold", { delta: 0 }, {}, 0],
  ["a baseline: any drop fails", { delta: -0.001 }, {}, 1],
  ["rounding is no drop", { delta: -1e-16 }, {}, 0],
  ["noise is no significant drop", { delta: -0.1 }, { failOn: "significant-drop" }, 0],
  ["a regression is one", { delta: -0.1, verdict: "regressed" }, { failOn: "significant-drop" }, 1],
  ["nothing paired is no answer", { delta: 0, paired: 0 }, { failOn: "significant-drop" }, 2],
  ["a drop needs a baseline", {}, { failOn: "drop" }, 2],
  ["--min-score replaces the default", { delta: -0.1 }, { minScore: 0.8 }, 0],
  ["--min-score fails below it", {}, { minScore: 0.81 }, 1],
  ["--min-score adds to a named rule", {}, { minScore: 0.5, failOn: "failure" }, 1],
  ["never holds", { delta: -0.5 }, { failOn: "never" }, 0],
  ["an error is no answer, even with never", { errored: 1 }, { failOn: "never" }, 2],
  ["--max-errors allows some", { errored: 1, failed: 0 }, { maxErrors: 1 }, 0],
  ["a failed run is no answer", { score: null }, { failOn: "never", maxErrors: 99 }, 2],
  ["a new baseline holds", { delta: -0.5 }, { setBaseline: true }, 0],
  ["a new baseline with errors does not", { errored: 1 }, { setBaseline: true }, 2],
])("%s", (_, facts, options, exitCode) => {
  expect(applyGate(report(facts), { maxErrors: 0, ...options }).exitCode).toBe(exitCode);
});
