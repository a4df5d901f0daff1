import { asText, isInexactNumber, isJsonObject, type Json, type JsonObject, tryParseJson } from "@lenser/contract";
import { type ReactNode, useState } from "react";
import { EditableRecord, EditableRows } from "./editable-rows.tsx";
import { SelectField, TextArea, TextField } from "./fields.tsx";

const KINDS = {
  text: "Text",
  number: "Number",
  boolean: "Yes or no",
  fields: "Fields",
  list: "List",
  nothing: "Nothing",
  json: "JSON",
};
type Kind = keyof typeof KINDS;

/** Past this many characters, a form would be slower to read than the JSON. */
const LONGEST_AS_FORM = 4000;

interface Props<Value = Json> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

/** Any value, typed in with no JSON. It says what kind it is, so text that looks like a number stays text. */
export function ValueField({ help, ...props }: Props & { help?: string }): ReactNode {
  return (
    <div className="space-y-1">
      <p className="font-medium text-xs">{props.label}</p>
      <ValueControl {...props} />
      {help && <p className="text-muted text-xs">{help}</p>}
    </div>
  );
}

/** `lead` starts its first line. */
export function ValueControl({ lead, ...props }: Props & { lead?: ReactNode }): ReactNode {
  const { label, value, onChange } = props;
  const [kind, setKind] = useState(() => kindOf(value));
  function convert(chosen: string): void {
    setKind(chosen as Kind);
    onChange(asKind(value, chosen as Kind));
  }
  return (
    <div className="space-y-1">
      <div className="flex flex-wrap items-start gap-1">
        {lead}
        <div className="flex min-w-0 flex-1 basis-44 items-start gap-1">
          {kind !== "fields" && kind !== "list" && kind !== "nothing" && (
            <div className="min-w-0 flex-1">
              <Single key={kind} kind={kind} {...props} />
            </div>
          )}
          <SelectField
            hidesLabel
            label={`Kind of ${label}`}
            className="w-26 shrink-0"
            choices={Object.entries(KINDS)}
            value={kind}
            onChange={convert}
          />
        </div>
      </div>
      {(kind === "fields" || kind === "list") && (
        <div className="ml-1 border-l pl-2">
          {isJsonObject(value) && <NamedValues {...props} value={value} />}
          {Array.isArray(value) && <Items {...props} value={value} />}
        </div>
      )}
    </div>
  );
}

export function NamedValues({
  label,
  value,
  onChange,
  noun = "field",
}: Props<JsonObject> & { noun?: string }): ReactNode {
  return (
    <EditableRecord<Json> isCompact noun={noun} record={value} blank="" onChange={onChange}>
      {(name, child, change) => (
        <ValueControl
          lead={<TextField hidesLabel label={`Name in ${label}`} placeholder="name" className="w-28" {...name} />}
          label={`${label}: ${name.value}`}
          value={child}
          onChange={change}
        />
      )}
    </EditableRecord>
  );
}

function Items({ label, value, onChange }: Props<Json[]>): ReactNode {
  return (
    <EditableRows
      isCompact
      noun="item"
      rows={value.map((item) => ({ item }))}
      blank={() => ({ item: blankLike(value.at(-1) ?? "") })}
      onChange={(rows) => onChange(rows.map(({ item }) => item))}
    >
      {({ item }, change, index) => (
        <ValueControl label={`${label} ${index + 1}`} value={item} onChange={(changed) => change({ item: changed })} />
      )}
    </EditableRows>
  );
}

function Single({ kind, label, value, onChange }: Props & { kind: Kind }): ReactNode {
  const [text, setText] = useState(() => (kind === "json" ? JSON.stringify(value, null, 2) : asText(value)));
  function change(typed: string): void {
    setText(typed);
    const read = readAs(kind, typed);
    if (read !== undefined) onChange(read);
  }
  const field = { label, hidesLabel: true, value: text, onChange: change };
  if (kind === "number") return <TextField {...field} type="number" required />;
  if (kind === "boolean")
    return (
      <SelectField
        {...field}
        choices={[
          ["true", "Yes"],
          ["false", "No"],
        ]}
      />
    );
  const error = readAs(kind, text) === undefined ? "This is not valid JSON" : undefined;
  return <TextArea {...field} rows={1} isCode={kind === "json"} error={error} />;
}

function readAs(kind: Kind, text: string): Json | undefined {
  if (kind === "text" || (kind === "number" && isInexactNumber(text))) return text;
  return kind === "number" ? Number(text) : tryParseJson(text);
}

function kindOf(value: Json): Kind {
  if (value === null) return "nothing";
  if (typeof value !== "object") return typeof value === "string" ? "text" : (typeof value as Kind);
  if (JSON.stringify(value).length > LONGEST_AS_FORM) return "json";
  return Array.isArray(value) ? "list" : "fields";
}

/** Keeps as much of the value as that kind can hold. */
function asKind(value: Json, kind: Kind): Json {
  const read = typeof value === "string" ? tryParseJson(value) : value;
  return {
    text: asText(value ?? ""),
    number: typeof read === "number" ? read : 0,
    boolean: read === true,
    fields: isJsonObject(read) ? read : {},
    list: Array.isArray(read) ? read : [],
    nothing: null,
    json: read ?? value,
  }[kind];
}

/** A new row of a table has the columns of the one above it. */
function blankLike(value: Json): Json {
  if (!isJsonObject(value)) return asKind("", kindOf(value));
  return Object.fromEntries(Object.entries(value).map(([name, child]) => [name, blankLike(child)]));
}
