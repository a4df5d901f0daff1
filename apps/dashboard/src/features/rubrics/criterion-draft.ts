import {
  type Json,
  LenserError,
  type NewCriterion,
  type Operator,
  type StoredCriterion,
  tryParseJson,
} from "@lenser/contract";
import { type CheckOption, checkCatalog } from "@lenser/scoring";
import { pretty, typedValue } from "../../lib/values.ts";

export interface CriterionDraft {
  name: string;
  operator: string;
  threshold: string;
  weight: string;
  type: string;
  /** As they were saved. An option that is not typed over keeps its value exactly. */
  saved: Record<string, Json>;
  typed: Record<string, string>;
}

export const blankCriterion = (): CriterionDraft =>
  draftOfCriterion({ name: "", operator: ">=", threshold: 1, weight: 1 });

export function draftOfCriterion({ name, operator, threshold, weight, check }: StoredCriterion): CriterionDraft {
  const { type, ...saved } = check ?? { type: "expected" };
  return { name, operator, threshold: String(threshold), weight: String(weight), type, saved, typed: {} };
}

export function optionsOf(type: string): CheckOption[] {
  return checkCatalog.find((check) => check.type === type)?.options ?? [];
}

export function optionText({ saved, typed }: CriterionDraft, { name, kind }: CheckOption): string {
  const value = saved[name] ?? "";
  return typed[name] ?? (kind === "text_list" && Array.isArray(value) ? value.join("\n") : pretty(value));
}

export function criterionOfDraft(draft: CriterionDraft): NewCriterion {
  const options = optionsOf(draft.type).flatMap((option) => {
    const text = draft.typed[option.name];
    const value = text === undefined ? draft.saved[option.name] : optionValue(option, text);
    return value === undefined ? [] : [[option.name, value]];
  });
  return {
    name: draft.name,
    operator: draft.operator as Operator,
    threshold: Number.parseFloat(draft.threshold),
    weight: Number.parseFloat(draft.weight),
    check: { ...Object.fromEntries(options), type: draft.type },
  };
}

function optionValue({ name, kind }: CheckOption, text: string): Json | undefined {
  if (text === "") return undefined;
  if (kind === "text_list") return text.split("\n").filter(Boolean);
  if (kind === "number" || kind === "integer") return Number(text);
  if (kind === "boolean") return text === "true";
  if (kind !== "json") return text;
  if (/^\s*[[{]/.test(text) && tryParseJson(text) === undefined) throw new LenserError(`${name} is not valid JSON`);
  return typedValue(text);
}
