import { isJsonObject, type Json } from "@lenser/contract";
import type { ReactNode } from "react";
import { EditableRows } from "../editable-rows.tsx";
import { TextField } from "../fields.tsx";
import { NamedValues, ValueControl } from "../value-field.tsx";

export type WantedCall = { name: string; args?: Json };

export function ToolCallsEditor({
  calls,
  onChange,
}: {
  calls: WantedCall[];
  onChange: (calls: WantedCall[]) => void;
}): ReactNode {
  return (
    <EditableRows<WantedCall> isCompact noun="call" rows={calls} blank={() => ({ name: "" })} onChange={onChange}>
      {({ name, args = {} }, change) => {
        const setArgs = (changed: Json): void => change({ args: changed });
        return (
          <div className="space-y-1">
            <TextField
              hidesLabel
              label="Tool"
              placeholder="the tool's name"
              required
              value={name}
              onChange={(text) => change({ name: text })}
            />
            <div className="ml-1 border-l pl-2">
              {isJsonObject(args) ? (
                <NamedValues noun="argument" label="Arguments" value={args} onChange={setArgs} />
              ) : (
                <ValueControl label="Arguments" value={args} onChange={setArgs} />
              )}
            </div>
          </div>
        );
      }}
    </EditableRows>
  );
}
