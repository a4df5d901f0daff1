import {
  type Endpoint,
  type Extractor,
  isJsonObject,
  type JsonObject,
  type Lens,
  type ModelAgent,
  type Target,
  type Team,
  type Tool,
} from "@lenser/contract";
import type { ReactNode } from "react";
import { ModelChooser, TargetChooser } from "../../components/choosers.tsx";
import { EditableRows, SelectField, TextArea, TextField } from "../../components/form.tsx";
import { WorkflowFields } from "./workflow-fields.tsx";

export interface Editing<Definition> {
  definition: Definition;
  change: (changes: Partial<Definition>) => void;
}

export function DefinitionFields({ target, change }: { target: Target; change: (changes: object) => void }): ReactNode {
  const { target_type, definition } = target;
  switch (target_type) {
    case "lens":
      return <LensFields definition={definition} change={change} />;
    case "agent":
      if ("url" in definition) return <EndpointFields definition={definition} change={change} />;
      if ("prompts" in definition) return <ExtractorFields definition={definition} change={change} />;
      return <AgentFields definition={definition} change={change} />;
    case "tool":
      return <ToolFields definition={definition} change={change} />;
    case "workflow":
      return <WorkflowFields definition={definition} change={change} />;
    case "team":
      return <TeamFields definition={definition} change={change} />;
  }
}

function ModelField({ definition, change }: Editing<{ model_id?: string }>): ReactNode {
  return (
    <ModelChooser
      label="Model"
      none="None: choose one for each run"
      help="Add models under Models."
      value={definition.model_id ?? ""}
      onChange={(id) => change({ model_id: id || undefined })}
    />
  );
}

function LensFields({ definition, change }: Editing<Lens>): ReactNode {
  return (
    <>
      <TextArea
        label="Template"
        help="[[label]] is filled from the case's input. [[label!]] may be missing."
        rows={8}
        required
        value={definition.template}
        onChange={(template) => change({ template })}
      />
      <TextArea
        label="System message"
        value={definition.system ?? ""}
        onChange={(text) => change({ system: text || undefined })}
      />
      <ModelField definition={definition} change={change} />
    </>
  );
}

function AgentFields({ definition, change }: Editing<ModelAgent>): ReactNode {
  return (
    <>
      <TextArea
        label="Instructions"
        rows={8}
        value={definition.instructions}
        onChange={(instructions) => change({ instructions })}
      />
      <ModelField definition={definition} change={change} />
      <TextField
        label="Most model calls for a case"
        type="number"
        min={1}
        max={100}
        placeholder="10"
        value={String(definition.max_steps ?? "")}
        onChange={(text) => change({ max_steps: Number(text) || undefined })}
      />
      <Parts noun="tool" type="tool" ids={definition.tool_ids ?? []} onChange={(tool_ids) => change({ tool_ids })} />
    </>
  );
}

function ExtractorFields({ definition, change }: Editing<Extractor>): ReactNode {
  return (
    <>
      <TextArea
        label="Instructions"
        help="They go before every prompt."
        value={definition.instructions ?? ""}
        onChange={(text) => change({ instructions: text || undefined })}
      />
      <ModelField definition={definition} change={change} />
      <EditableRows
        noun="prompt"
        rows={definition.prompts}
        blank={() => ({ name: "", prompt: "" })}
        onChange={(prompts) => change({ prompts })}
      >
        {(row, edit) => (
          <div className="grid gap-2 sm:grid-cols-[1fr_2fr]">
            <TextField label="Prompt name" required value={row.name} onChange={(name) => edit({ name })} />
            <TextArea label="Prompt" rows={2} required value={row.prompt} onChange={(prompt) => edit({ prompt })} />
          </div>
        )}
      </EditableRows>
    </>
  );
}

function TeamFields({ definition, change }: Editing<Team>): ReactNode {
  return (
    <Parts noun="member" type="agent" ids={definition.member_ids} onChange={(member_ids) => change({ member_ids })} />
  );
}

function Parts({
  noun,
  type,
  ids,
  onChange,
}: {
  noun: string;
  type: "tool" | "agent";
  ids: string[];
  onChange: (ids: string[]) => void;
}): ReactNode {
  return (
    <EditableRows
      noun={noun}
      rows={ids.map((id) => ({ id }))}
      blank={() => ({ id: "" })}
      onChange={(rows) => onChange(rows.map(({ id }) => id))}
    >
      {(row, change) => (
        <TargetChooser
          label={type === "tool" ? "Tool" : "Agent"}
          type={type}
          value={row.id}
          onChange={(id) => change({ id })}
        />
      )}
    </EditableRows>
  );
}

function EndpointFields({ definition, change }: Editing<Endpoint>): ReactNode {
  const seconds = definition.timeout_ms ? String(definition.timeout_ms / 1000) : "";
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
      <TextField
        label="Timeout in seconds"
        type="number"
        min={1}
        value={seconds}
        onChange={(text) => change({ timeout_ms: Math.round(Number(text) * 1000) || undefined })}
      />
    </>
  );
}

/** Arguments are edited as rows of the JSON Schema's properties. What else the schema says is kept. */
function ToolFields({ definition, change }: Editing<Tool>): ReactNode {
  const { parameters = {} } = definition;
  const rows = Object.entries(isJsonObject(parameters.properties) ? parameters.properties : {}).map(
    ([name, schema]) => ({ name, schema: schema as JsonObject }),
  );
  const save = (edited: typeof rows): void =>
    change({
      parameters: {
        ...parameters,
        type: "object",
        properties: Object.fromEntries(edited.map(({ name, schema }) => [name, schema])),
      },
    });
  return (
    <>
      <EndpointFields definition={definition} change={change} />
      <TextArea
        label="Description"
        help="Tells an agent's model when to call it."
        value={definition.description ?? ""}
        onChange={(text) => change({ description: text || undefined })}
      />
      <EditableRows
        noun="argument"
        rows={rows}
        blank={() => ({ name: "", schema: { type: "string" } })}
        onChange={save}
      >
        {({ name, schema }, edit) => (
          <div className="grid gap-2 sm:grid-cols-[1fr_7rem_2fr]">
            <TextField label="Argument" required value={name} onChange={(text) => edit({ name: text })} />
            <SelectField
              label="Type"
              choices={["string", "number", "integer", "boolean", "array", "object"]}
              value={String(schema.type)}
              onChange={(type) => edit({ schema: { ...schema, type } })}
            />
            <TextField
              label="Meaning"
              value={String(schema.description ?? "")}
              onChange={(description) => edit({ schema: { ...schema, description } })}
            />
          </div>
        )}
      </EditableRows>
    </>
  );
}
