import {
  answerKeysOf,
  isJsonObject,
  LenserError,
  type NewCase,
  type NewCriterion,
  tryParseJson,
} from "@lenser/contract";
import { likelyAnswerColumn } from "@lenser/formats";
import { checkCatalog } from "@lenser/scoring";
import { warn } from "../console.ts";
import { evaluationToImport } from "../runs/references.ts";
import type { Session } from "../session.ts";
import type { CheckedSuite } from "./check-suite.ts";

/** As much of a plan as says what will be scored. */
export interface SuitePlan {
  name: string;
  suite: CheckedSuite;
  /** Set when they were recorded, and no target is called. */
  outputs?: object;
}

const BY_EXPECTED = [{ name: "expected", threshold: 1, check: { type: "expected" } }];

/** Refuses a suite in which no case can be scored, before a call is paid for. */
export async function refuseUnscorable(session: Session, plan: SuitePlan): Promise<void> {
  const { suite } = plan;
  if (suite.groundTruth) return;
  const criteria = await criteriaOf(session, plan);
  const keys = answerKeysOf(criteria);
  const likely = likelyAnswerColumn(suite.table?.columns ?? []);
  for await (const row of suite.rows()) {
    if (!canScore(row.case, criteria)) continue;
    const { input } = row.case;
    const isShown = likely && isJsonObject(input) && Object.hasOwn(input, likely) && !keys.includes(likely);
    if (isShown && !suite.hasExpected && !plan.outputs)
      warn(
        `${suite.path}: the target is given "${likely}". If it holds the right answers, pass --expected-column ${shellWord(likely)}.`,
      );
    return;
  }
  const lack =
    keys.length > 0
      ? `the rubric's correct_answer_key, ${keys.map((key) => `"${key}"`).join(" and ")}`
      : "an expected value";
  throw new LenserError(`No case of ${suite.path} can be scored, since none has ${lack}. ${adviceFor(suite, likely)}`);
}

/** The criteria that a run would have: those given now, or else those that the evaluation has kept. */
export async function criteriaOf(session: Session, { name, suite }: SuitePlan): Promise<NewCriterion[]> {
  const { criteria, rubric: preset } = suite.scoringRules;
  if (criteria) return criteria;
  if (preset === "scale_1_5") return [{ name: preset, threshold: 0, check: { type: "judge" } }];
  if (preset === "binary_pass") return BY_EXPECTED;
  const evaluation = await evaluationToImport(session, name);
  const stored = evaluation ? await session.lenser.rubrics.currentCriteria(evaluation.id) : [];
  return stored.length > 0 ? stored : BY_EXPECTED;
}

function canScore(testCase: NewCase, criteria: NewCriterion[]): boolean {
  const { input, expected = null, checks = [], turns = [], simulated_user } = testCase;
  if (simulated_user || turns.some((turn) => (turn.expected ?? turn.checks?.[0]) !== undefined)) return true;
  const holders = [input, typeof expected === "string" ? tryParseJson(expected) : expected].filter(isJsonObject);
  const has = (key: string): boolean => holders.some((holder) => Object.hasOwn(holder, key));
  if (answerKeysOf(criteria).some((key) => !has(key) && key !== "correct_answer")) return false;
  return (
    checks.length > 0 ||
    criteria.some((each) => expected !== null || answerKeysOf([each]).some(has) || !needsExpected(each))
  );
}

export function needsExpected({ check = { type: "expected" } }: NewCriterion): boolean {
  const described = checkCatalog.find(({ type }) => type === check.type);
  const hasItsOwn = described?.expectedOption !== undefined && described.expectedOption in check;
  return described?.needsExpected === true && !hasItsOwn;
}

function adviceFor({ table }: CheckedSuite, likely: string | undefined): string {
  const withoutAnswers = "or use a check that needs none, such as --check judge";
  if (!table) return `Give the cases an "expected" or "checks", ${withoutAnswers}.`;
  if (table.seemsHeaderless)
    return "The file seems to have no header. Name its columns, as in --columns prompt,expected.";
  if (likely) return `The right answers seem to be in "${likely}": pass --expected-column ${shellWord(likely)}.`;
  const columns = table.columns.slice(0, 12).map((column) => JSON.stringify(column.slice(0, 40)));
  return (
    `Name the column of right answers with --expected-column (the file has ${columns.join(", ")}), ` +
    `${withoutAnswers}. If it has no header, --columns names its columns.`
  );
}

function shellWord(text: string): string {
  return /^[\w.-]+$/.test(text) ? text : JSON.stringify(text);
}
