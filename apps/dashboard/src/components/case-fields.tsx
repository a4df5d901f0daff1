import { type Case, isJsonObject, type Json, type NewCase } from "@lenser/contract";
import type { ReactNode } from "react";
import { commaList, editedValue, pretty } from "../lib/values.ts";
import { SelectField, TextArea, TextField } from "./form.tsx";
import { blankInput, draftOfInput, type InputDraft, InputFields, inputOfDraft } from "./input-fields.tsx";

const MATCHES = [
  ["", "Equals"],
  ["contains", "Contains"],
  ["startswith", "Starts with"],
  ["endswith", "Ends with"],
  ["match", "Matches the regex"],
] as const;

export interface CaseDraft {
  input: InputDraft;
  /** A matcher's key, or empty for the value itself. */
  match: string;
  expected: string;
  /** What was stored. It tells a case that expects empty text from one that expects nothing. */
  original: Json;
  weight: string;
  tags: string;
}

export function blankCase(inputNames: string[]): CaseDraft {
  return { input: blankInput(inputNames), match: "", expected: "", original: null, weight: "1", tags: "" };
}

export function draftOfCase({ input, expected, weight, tags }: Case): CaseDraft {
  const [[key, value] = [], ...others] = isJsonObject(expected) ? Object.entries(expected) : [];
  const isMatcher = key && typeof value === "string" && others.length === 0 && MATCHES.some(([each]) => each === key);
  const original = isMatcher ? value : expected;
  return {
    input: draftOfInput(input),
    match: isMatcher ? key : "",
    expected: pretty(original ?? ""),
    original,
    weight: String(weight),
    tags: tags.join(", "),
  };
}

export function caseOfDraft({ input, match, expected, original, weight, tags }: CaseDraft): NewCase {
  const value = match ? { [match]: expected } : editedValue(expected, original ?? "");
  return {
    input: inputOfDraft(input),
    expected: expected === "" && original !== "" ? null : value,
    weight: Number(weight),
    tags: commaList(tags),
  };
}

export function CaseFields({
  draft,
  change,
}: {
  draft: CaseDraft;
  change: (changes: Partial<CaseDraft>) => void;
}): ReactNode {
  return (
    <div className="space-y-2">
      <InputFields draft={draft.input} onChange={(input) => change({ input })} />
      <div className="grid gap-2 sm:grid-cols-[10rem_1fr]">
        <SelectField label="The output" choices={MATCHES} value={draft.match} onChange={(match) => change({ match })} />
        <TextArea
          label="Expected"
          rows={Math.min(10, draft.expected.split("\n").length)}
          value={draft.expected}
          onChange={(expected) => change({ expected })}
        />
        <TextField
          label="Weight"
          type="number"
          min={0}
          required
          value={draft.weight}
          onChange={(weight) => change({ weight })}
        />
        <TextField
          label="Tags"
          placeholder="separated by commas"
          value={draft.tags}
          onChange={(tags) => change({ tags })}
        />
      </div>
    </div>
  );
}
