import type { Evaluation } from "@lenser/contract";
import { ChevronDown, Play } from "lucide-react";
import { type ReactNode, useState } from "react";
import { lenser } from "../lib/lenser.ts";
import { ActionButton } from "./action-button.tsx";
import { Button, type Look } from "./button.tsx";
import { ModelChooser } from "./choosers.tsx";
import { Form } from "./form.tsx";
import { Overlay } from "./overlay.tsx";

export function RunButton({ evaluation, look }: Look & { evaluation: Evaluation }): ReactNode {
  const [modelId, setModelId] = useState<string>();
  const { id } = evaluation;
  // A ground truth's agent reads its documents from the Validation page.
  const target_name = !evaluation.is_ground_truth && evaluation.target_name;
  const close = (): void => setModelId(undefined);
  return (
    <span className="inline-flex gap-1">
      <ActionButton
        look={look}
        title={target_name ? `Calls ${target_name}` : "Scores the newest outputs"}
        act={() => lenser.runs.queue(id)}
      >
        <Play /> Run
      </ActionButton>
      {target_name && (
        <Button aria-label="Choose a model" title="Run with another model" onClick={() => setModelId("")}>
          <ChevronDown />
        </Button>
      )}
      {modelId !== undefined && (
        <Overlay title="Run with another model" onClose={close}>
          <Form submit={() => lenser.runs.queue(id, { modelId })} onDone={close} submitLabel="Run">
            <ModelChooser
              label="Model"
              help="It replaces the target's models for this run alone."
              value={modelId}
              onChange={setModelId}
            />
          </Form>
        </Overlay>
      )}
    </span>
  );
}
