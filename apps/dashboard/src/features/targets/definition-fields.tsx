import type { Extractor, ModelAgent, Target, Team } from "@lenser/contract";
import type { ReactNode } from "react";
import { TargetChooser } from "../../components/choosers.tsx";
import { EditableRows } from "../../components/editable-rows.tsx";
import { NumberField, TextArea, TextField } from "../../components/fields.tsx";
import type { Editing } from "../../components/prompt-fields.tsx";
import { InstructionFields, LensFields, ModelField } from "../../components/prompt-fields.tsx";
import { EndpointFields, ToolFields } from "./endpoint-fields.tsx";
import { WorkflowFields } from "./workflow-fields.tsx";

/** A local target has none: it is edited in its project. */
export function DefinitionFields({ target, change }: { target: Target; change: (changes: object) => void }): ReactNode {
  const { target_type, definition } = target;
  switch (target_type) {
    case "lens":
      return <LensFields definition={definition} change={change} />;
    case "agent":
      if ("local" in definition) return null;
      if ("url" in definition) return <EndpointFields definition={definition} change={change} />;
      if ("prompts" in definition) return <ExtractorFields definition={definition} change={change} />;
      return <AgentFields definition={definition} change={change} />;
    case "tool":
      if ("local" in definition) return null;
      return <ToolFields definition={definition} change={change} />;
    case "workflow":
      return <WorkflowFields definition={definition} change={change} />;
    case "team":
      return <TeamFields definition={definition} change={change} />;
  }
}

function AgentFields({ definition, change }: Editing<ModelAgent>): ReactNode {
  return (
    <>
      <InstructionFields definition={definition} change={change} />
      <NumberField
        label="Most model calls for a case"
        min={1}
        max={100}
        step={1}
        placeholder="10"
        value={definition.max_steps}
        onChange={(max_steps) => change({ max_steps })}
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
