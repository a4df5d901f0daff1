import { type Endpoint, isJsonObject, type JsonObject, type Tool } from "@lenser/contract";
import type { ReactNode } from "react";
import { EditableRecord } from "../../components/editable-rows.tsx";
import { NumberField, SelectField, TextArea, TextField } from "../../components/fields.tsx";
import type { Editing } from "./kinds.ts";

export function EndpointFields({ definition, change }: Editing<Endpoint>): ReactNode {
  return (
    <>
      <TextField
        label="URL"
        help="It is sent JSON by POST, and the body of its answer is the output."
        type="url"
        required
        value={definition.url}
        onChange={(url) => change({ url })}
      />
      <NumberField
        label="Timeout in seconds"
        min={0.001}
        value={definition.timeout_ms && definition.timeout_ms / 1000}
        onChange={(seconds) => change({ timeout_ms: seconds && Math.round(seconds * 1000) })}
      />
    </>
  );
}

/** Arguments are edited as rows of the JSON Schema's properties. What else the schema says is kept. */
export function ToolFields({ definition, change }: Editing<Tool>): ReactNode {
  const { parameters = {} } = definition;
  return (
    <>
      <EndpointFields definition={definition} change={change} />
      <TextArea
        label="Description"
        help="Tells an agent's model when to call it."
        value={definition.description ?? ""}
        onChange={(text) => change({ description: text || undefined })}
      />
      <EditableRecord<JsonObject>
        noun="argument"
        record={(isJsonObject(parameters.properties) ? parameters.properties : {}) as Record<string, JsonObject>}
        blank={{ type: "string" }}
        onChange={(properties) => change({ parameters: { ...parameters, type: "object", properties } })}
      >
        {(name, schema, edit) => (
          <div className="grid items-start gap-2 sm:grid-cols-[1fr_7rem_2fr]">
            <TextField label="Argument" {...name} />
            <SelectField
              label="Type"
              choices={["string", "number", "integer", "boolean", "array", "object"]}
              value={String(schema.type)}
              onChange={(type) => edit({ ...schema, type })}
            />
            <TextField
              label="Meaning"
              value={String(schema.description ?? "")}
              onChange={(description) => edit({ ...schema, description })}
            />
          </div>
        )}
      </EditableRecord>
    </>
  );
}
