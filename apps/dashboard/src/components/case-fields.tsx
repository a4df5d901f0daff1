import type { NewCase } from "@lenser/contract";
import type { ReactNode } from "react";
import { ConditionsEditor } from "./checks/conditions-editor.tsx";
import { NamesField, NumberField } from "./fields.tsx";
import { blankInput, InputField } from "./input-field.tsx";

export function blankCase(inputNames: string[]): NewCase {
  return { input: blankInput(inputNames), weight: 1 };
}

interface Props {
  draft: NewCase;
  change: (changes: Partial<NewCase>) => void;
}

export function CaseFields({ draft, change }: Props): ReactNode {
  return (
    <div className="space-y-3">
      <InputField value={draft.input} onChange={(input) => change({ input })} />
      <div className="space-y-1">
        <p className="font-medium text-xs">The output</p>
        <ConditionsEditor invites value={draft.expected ?? null} onChange={(expected) => change({ expected })} />
      </div>
      <div className="grid gap-2 sm:grid-cols-[10rem_1fr]">
        <NumberField label="Weight" min={0} required value={draft.weight} onChange={(weight) => change({ weight })} />
        <NamesField label="Tags" value={draft.tags ?? []} onChange={(tags) => change({ tags })} />
      </div>
    </div>
  );
}
