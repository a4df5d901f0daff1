import { isJsonObject, type Json, type JsonObject } from "@lenser/contract";
import { type ReactNode, useState } from "react";
import { NamedValues, ValueField } from "./value-field.tsx";

export function blankInput(names: string[]): JsonObject {
  return Object.fromEntries((names.length > 0 ? names : ["prompt"]).map((name) => [name, ""]));
}

/** An input is nearly always named values, and is then edited as those alone. */
export function InputField({ value, onChange }: { value: Json; onChange: (value: Json) => void }): ReactNode {
  const [isNamed] = useState(isJsonObject(value));
  if (!isNamed) return <ValueField label="Input" value={value} onChange={onChange} />;
  return (
    <div className="space-y-1">
      <p className="font-medium text-xs">Input</p>
      <NamedValues label="Input" value={value as JsonObject} onChange={onChange} />
    </div>
  );
}
