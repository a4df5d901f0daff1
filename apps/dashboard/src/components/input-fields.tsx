import { isJsonObject, type Json } from "@lenser/contract";
import type { ReactNode } from "react";
import { editedValue, pretty, typedValue } from "../lib/values.ts";
import { TextArea } from "./form.tsx";

/** An input being typed: a text for each name. */
export type InputDraft = { name: string; text: string; original?: Json }[];

export function blankInput(names: string[]): InputDraft {
  return (names.length > 0 ? names : ["prompt"]).map((name) => ({ name, text: "" }));
}

/** An input that is no object is one text, with an empty name. */
export function draftOfInput(input: Json): InputDraft {
  const entries = isJsonObject(input) && Object.keys(input).length > 0 ? Object.entries(input) : [["", input] as const];
  return entries.map(([name, original]) => ({ name, text: pretty(original), original }));
}

export function inputOfDraft(draft: InputDraft): Json {
  const values = draft.map(({ name, text, original }): [string, Json] => [
    name,
    original === undefined ? typedValue(text) : editedValue(text, original),
  ]);
  return values[0]?.[0] === "" && values.length === 1 ? values[0][1] : Object.fromEntries(values);
}

export function InputFields({
  draft,
  onChange,
}: {
  draft: InputDraft;
  onChange: (draft: InputDraft) => void;
}): ReactNode {
  return draft.map((field, index) => (
    <TextArea
      key={field.name}
      label={field.name ? `Input: ${field.name}` : "Input"}
      rows={2}
      value={field.text}
      onChange={(text) => onChange(draft.with(index, { ...field, text }))}
    />
  ));
}
