import { expect, test } from "vitest";
import { readRubric } from "./index.ts";
import { fileOf, refusal } from "./testing.ts";

const read = (content) => readRubric(fileOf("r.json", content));
const GOOD = '{"name": "a\\"[", "threshold": 1, "check": {"type": "number", "name": [1, {}]}}';

test("reads criteria and fills in their defaults", async () => {
  expect(await read('\uFEFF[{"name": "right", "threshold": 0.5}]')).toEqual([
    { name: "right", threshold: 0.5, weight: 1, operator: ">=", check: { type: "expected" } },
  ]);
});

test.each([
  [`[\n${GOOD},\n{"name": "b"}]`, "r.json, line 3: rubric[1].threshold: must be a number from 0 to 1"],
  [`[\n${GOOD},\n{"name": "b",\n"threshold": 80}]`, "line 4: rubric[1].threshold: must be a number from 0 to 1"],
  [
    `[\n${GOOD},\n{"name": "b",\n"treshold": 1}]`,
    'line 4: rubric[1]: unknown key "treshold"; did you mean "threshold"?',
  ],
  [
    '[{"name": "b", "threshold": 1,\r\n"operator": ">"}]',
    'line 2: rubric[0].operator: must be one of ">=", "<=", "=="',
  ],
  [`[\n${GOOD},\n${GOOD}]`, "line 3: rubric[1].name:"],
  [`[\n${GOOD},\n]`, "line 3: not valid JSON"],
  [`\n${GOOD}`, "line 2: rubric: must be a list of criteria"],
  ["[]", "needs at least one criterion"],
  [`[${Array(101).fill(GOOD)}]`, "limited to 100 criteria"],
])("refusal %#", async (content, message) => {
  expect(await refusal(read(content))).toContain(message);
});
