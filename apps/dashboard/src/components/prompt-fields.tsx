import type { Lens, ModelAgent } from "@lenser/contract";
import type { ReactNode } from "react";
import { ModelChooser } from "./choosers.tsx";
import { TextArea } from "./fields.tsx";

/** What the editor of a target's definition is given. */
export interface Editing<Definition> {
  definition: Definition;
  change: (changes: Partial<Definition>) => void;
}

export function ModelField({ definition, change }: Editing<{ model_id?: string }>): ReactNode {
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

export function LensFields({ definition, change }: Editing<Lens>): ReactNode {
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

export function InstructionFields({ definition, change }: Editing<ModelAgent>): ReactNode {
  return (
    <>
      <TextArea
        label="Instructions"
        rows={8}
        value={definition.instructions}
        onChange={(instructions) => change({ instructions })}
      />
      <ModelField definition={definition} change={change} />
    </>
  );
}
