import { type Json, type JsonObject, schemaConstraints } from "@lenser/contract";
import { readSchemaTable } from "@lenser/scoring";
import type { ReactNode } from "react";
import { EditableRecord } from "../editable-rows.tsx";
import { Checkbox, LinesField, NumberField, SelectField, TextField } from "../fields.tsx";
import { ValueControl } from "../value-field.tsx";
import { Collapsible } from "../value-views.tsx";
import { ConditionsEditor } from "./conditions-editor.tsx";

const TYPES = [
  "str",
  "int",
  "float",
  "bool",
  "dict",
  "list",
  "list[str]",
  "list[int]",
  "list[float]",
  "set[str]",
  "set[int]",
];

const BOUNDS: [types: RegExp, low: string, high: string][] = [
  [/^(int|float)$/, "min", "max"],
  [/^str$/, "min_length", "max_length"],
  [/^(list|set)/, "min_items", "max_items"],
];

interface Props {
  table: JsonObject;
  onChange: (table: JsonObject) => void;
}

interface Parts {
  constraints: Record<string, Json | undefined>;
  fields: Record<string, JsonObject>;
}

/** Undefined for a table that is not valid, as one saved through SQL may be. */
function partsOf(table: JsonObject): Parts | undefined {
  try {
    const { constraints, fields } = readSchemaTable(table);
    return { constraints, fields: Object.fromEntries(fields) };
  } catch {
    return undefined;
  }
}

/** Fields stand beside the constraints, unless one has a constraint's name. Under `type` none can be mistaken. */
function tableOf({ constraints, fields }: Parts): JsonObject {
  const given = Object.fromEntries(
    Object.entries(constraints).filter(([, value]) => value !== undefined),
  ) as JsonObject;
  return schemaConstraints.some((name) => Object.hasOwn(fields, name))
    ? { ...given, type: fields }
    : { ...given, ...fields };
}

/** The fields of an object. */
export function SchemaEditor({ table, onChange }: Props): ReactNode {
  const parts = partsOf(table);
  if (!parts) return <ValueControl label="Schema" value={table} onChange={(value) => onChange(value as JsonObject)} />;
  // Having fields says "dict" already, and a table with nothing left in it counts as not set.
  const { type, ...others } = parts.constraints;
  const constraints =
    type === "dict" && Object.keys(others).length === 0 && table.type !== "dict" ? {} : parts.constraints;
  return (
    <EditableRecord<JsonObject>
      isCompact
      noun="field"
      record={parts.fields}
      blank={{ type: "str" }}
      onChange={(fields) => onChange(tableOf({ constraints, fields }))}
    >
      {(name, field, change) => (
        <FieldEditor table={field} onChange={change}>
          <TextField hidesLabel label="Field" placeholder="name" className="min-w-24 flex-1" {...name} />
        </FieldEditor>
      )}
    </EditableRecord>
  );
}

/** One field's type and constraints. Those that have no control here, such as `default`, are kept. */
function FieldEditor({ table, onChange, children: name }: Props & { children: ReactNode }): ReactNode {
  const parts = partsOf(table);
  if (!parts)
    return <ValueControl lead={name} label="Field" value={table} onChange={(value) => onChange(value as JsonObject)} />;
  const { constraints } = parts;
  const type = [constraints.type ?? []].flat().join(" or ");
  const change = (changes: Parts["constraints"]): void =>
    onChange(tableOf({ ...parts, constraints: { ...constraints, ...changes } }));
  return (
    <div className="space-y-1">
      <div className="flex flex-wrap items-start gap-1">
        {name}
        <SelectField
          hidesLabel
          label="Type"
          className="w-26"
          choices={[...new Set([...TYPES, type])]}
          value={type}
          onChange={(chosen) =>
            onChange(tableOf({ constraints: { type: chosen, required: constraints.required }, fields: {} }))
          }
        />
        <div className="px-1 pt-1.5">
          <Checkbox
            label="Optional"
            checked={constraints.required === false}
            onChange={(isOn) => change({ required: isOn ? false : undefined })}
          />
        </div>
      </div>
      <div key={type} className="ml-1 space-y-1 border-l pl-2">
        {type === "dict" ? (
          <SchemaEditor table={table} onChange={onChange} />
        ) : (
          <Constraints type={type} constraints={constraints} change={change} />
        )}
      </div>
    </div>
  );
}

interface ConstraintsProps extends Pick<Parts, "constraints"> {
  type: string;
  change: (changes: Parts["constraints"]) => void;
}

function Constraints({ type, constraints, change }: ConstraintsProps): ReactNode {
  const { type: _, required: _required, ...set } = constraints;
  const bounds = BOUNDS.flatMap(([types, ...names]) => (types.test(type) ? names : []));
  const isList = /^(list|set)/.test(type);
  const setChoices = (lines: string[]): void =>
    change({ enum: lines.length > 0 ? lines.map((line) => (type === "str" ? line : Number(line))) : undefined });
  return (
    <Collapsible title="Constraints" isOpen={Object.keys(set).length > 0}>
      <div className="space-y-2 pb-1">
        <div className="grid gap-2 sm:grid-cols-3">
          {bounds.map((bound) => (
            <NumberField
              key={bound}
              label={bound}
              value={constraints[bound] as number | undefined}
              onChange={(size) => change({ [bound]: size })}
            />
          ))}
          {/^(str|int|float)$/.test(type) && (
            <LinesField label="enum" value={[constraints.enum ?? []].flat().map(String)} onChange={setChoices} />
          )}
        </div>
        {!isList && (
          <ConditionsEditor
            value={constraints.value ?? null}
            onChange={(value) => change({ value: value ?? undefined })}
          />
        )}
        {type === "list" && (
          <>
            <p className="font-medium text-xs">The fields of each item</p>
            <SchemaEditor
              table={(constraints.items ?? {}) as JsonObject}
              onChange={(items) => change({ items: Object.keys(items).length > 0 ? items : undefined })}
            />
          </>
        )}
      </div>
    </Collapsible>
  );
}
