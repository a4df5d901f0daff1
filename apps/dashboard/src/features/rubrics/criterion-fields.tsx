import { operators } from "@lenser/contract";
import { type CheckOption, checkCatalog } from "@lenser/scoring";
import type { ReactNode } from "react";
import { Checkbox, SelectField, TextArea, TextField } from "../../components/form.tsx";
import { Collapsible } from "../../components/value-views.tsx";
import { type CriterionDraft, optionsOf, optionText } from "./criterion-draft.ts";

interface Props {
  draft: CriterionDraft;
  change: (changes: Partial<CriterionDraft>) => void;
}

/** The form for a check's options is drawn from the scoring package's catalog, so a new check needs nothing here. */
export function CriterionFields({ draft, change }: Props): ReactNode {
  const offered = checkCatalog.filter(({ deprecated, type }) => !deprecated || type === draft.type);
  const options = optionsOf(draft.type);
  return (
    <div className="space-y-2">
      <div className="grid gap-2 sm:grid-cols-[2fr_1fr_1fr_1fr]">
        <TextField label="Name" required value={draft.name} onChange={(name) => change({ name })} />
        <SelectField
          label="Operator"
          choices={operators}
          value={draft.operator}
          onChange={(operator) => change({ operator })}
        />
        <TextField
          label="Threshold"
          type="number"
          min={0}
          max={1}
          required
          value={draft.threshold}
          onChange={(threshold) => change({ threshold })}
        />
        <TextField
          label="Weight"
          type="number"
          min={0}
          required
          value={draft.weight}
          onChange={(weight) => change({ weight })}
        />
      </div>
      <SelectField
        label="Check"
        help={offered.find(({ type }) => type === draft.type)?.description}
        choices={offered.map(({ type, label }) => [type, label] as const)}
        value={draft.type}
        onChange={(type) => change({ type, saved: {}, typed: {} })}
      />
      <Collapsible key={draft.type} title="Options" isOpen={draft.type !== "expected"}>
        <div className="grid gap-3 sm:grid-cols-2">
          {options.map((option) => (
            <OptionField
              key={option.name}
              option={option}
              value={optionText(draft, option)}
              onChange={(text) => change({ typed: { ...draft.typed, [option.name]: text } })}
            />
          ))}
        </div>
      </Collapsible>
    </div>
  );
}

function OptionField({
  option,
  ...bound
}: {
  option: CheckOption;
  value: string;
  onChange: (text: string) => void;
}): ReactNode {
  const { name, kind, help, required, min, max, choices = [] } = option;
  const field = { label: name, help, required, ...bound };
  const placeholder = option.default === undefined ? undefined : String(option.default);
  switch (kind) {
    case "boolean":
      return (
        <Checkbox
          label={name}
          help={help}
          checked={bound.value === "true"}
          onChange={(isOn) => bound.onChange(isOn ? "true" : "")}
        />
      );
    case "choice":
      return <SelectField {...field} choices={["", ...choices]} />;
    case "number":
    case "integer":
      return <TextField {...field} type="number" min={min} max={max} placeholder={placeholder} />;
    case "text":
      return <TextField {...field} placeholder={placeholder} />;
    case "text_list":
      return <TextArea {...field} rows={2} placeholder="one a line" />;
    case "json":
      return <TextArea {...field} rows={2} isCode />;
    default:
      return <TextArea {...field} rows={5} isCode={kind === "code"} className="sm:col-span-2" />;
  }
}
