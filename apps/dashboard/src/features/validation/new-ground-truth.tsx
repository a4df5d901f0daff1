import { type Evaluation, promptsOf, withFieldsOptions } from "@lenser/contract";
import type { GroundTruthFile } from "@lenser/formats";
import { type ReactNode, useState } from "react";
import { useNavigate } from "react-router";
import { Button } from "../../components/button.tsx";
import { DocumentsPanel } from "../../components/documents-panel.tsx";
import { SelectField, TextField } from "../../components/fields.tsx";
import { Form } from "../../components/form.tsx";
import { Overlay } from "../../components/overlay.tsx";
import { createAndFill } from "../../lib/create-evaluation.ts";
import { lenser } from "../../lib/lenser.ts";
import { useTargets, useWorkerStatus } from "../../lib/shared-queries.ts";
import { useWorkspaceId } from "../../lib/workspace.ts";
import { InstructionsField } from "./fields-options.tsx";
import { useTruthFile } from "./truth-file.tsx";

export function NewGroundTruth({ onClose }: { onClose: () => void }): ReactNode {
  const navigate = useNavigate();
  const workspaceId = useWorkspaceId();
  const hasJudge = Boolean(useWorkerStatus().data?.judge_model);
  const agents = (useTargets().data ?? []).filter(promptsOf);
  const [step, setStep] = useState(0);
  const [name, setName] = useState("");
  const [agentId, setAgentId] = useState("");
  const [typed, setTyped] = useState<string>();
  const { field, truth } = useTruthFile(promptsOf(agents.find(({ id }) => id === agentId)));
  const instructions = typed ?? truth?.instructions ?? "";

  async function create(file: GroundTruthFile): Promise<Evaluation> {
    const { rules, prompts } = file;
    const mode = hasJudge ? "standard" : "rules";
    const criteria = withFieldsOptions([], { mode, evaluation_instructions: instructions, rules, prompts });
    const settings = { name, workspaceId, targetId: agentId || null, scoringRules: { criteria } };
    return createAndFill(settings, (id) => lenser.cases.import(id, file.cases()));
  }

  const back = step > 0 && <Button onClick={() => setStep(step - 1)}>Back</Button>;
  const next = (children: ReactNode, disabled = false): ReactNode => (
    <Form submit={async () => setStep(step + 1)} submitLabel="Continue" disabled={disabled} aside={back}>
      {children}
    </Form>
  );
  const steps = Object.entries({
    Name: next(
      <>
        <TextField label="Name" required value={name} onChange={setName} />
        <SelectField
          label="Extractor"
          help="An agent with named prompts, which reads documents for you. Make one under Targets."
          choices={[["", "None: I will upload outputs"], ...agents.map((agent) => [agent.id, agent.name] as const)]}
          value={agentId}
          onChange={setAgentId}
        />
      </>,
    ),
    ...(agentId && {
      "Documents and their ids": (
        <>
          <DocumentsPanel targetId={agentId} />
          {next(null)}
        </>
      ),
    }),
    "Right answers": next(field, !truth),
    Instructions: truth && (
      <Form
        submit={() => create(truth)}
        onDone={({ id }) => navigate(`/validation/${id}`)}
        submitLabel="Create ground truth"
        aside={back}
      >
        <InstructionsField value={instructions} onChange={setTyped} />
      </Form>
    ),
  });
  const [title, content] = steps[step] ?? [];
  return (
    <Overlay title="Create New Ground Truth" shape="wide" onClose={onClose}>
      <p className="text-muted">{`Step ${step + 1} of ${steps.length}: ${title}`}</p>
      <div key={title} className="space-y-3">
        {content}
      </div>
    </Overlay>
  );
}
