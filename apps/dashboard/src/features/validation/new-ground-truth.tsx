import type { Evaluation, StoredTarget } from "@lenser/contract";
import type { FieldsCheck, GroundTruthFile } from "@lenser/formats";
import { type ReactNode, useState } from "react";
import { useNavigate } from "react-router";
import { Button } from "../../components/button.tsx";
import { DocumentsPanel } from "../../components/documents-panel.tsx";
import { Form, SelectField, TextArea, TextField } from "../../components/form.tsx";
import { Overlay } from "../../components/overlay.tsx";
import { createAndFill } from "../../lib/create-evaluation.ts";
import { lenser } from "../../lib/lenser.ts";
import { useTargets, useWorkerStatus } from "../../lib/shared-queries.ts";
import { useWorkspaceId } from "../../lib/workspace.ts";
import { useTruthFile } from "./truth-file.tsx";

export const INSTRUCTIONS_HELP =
  'What counts as a match. A heading such as "## rent" starts that prompt\'s own section. Rules mode does not read this.';

function promptsOf(target: StoredTarget | undefined): string[] | undefined {
  return target && "prompts" in target.definition ? target.definition.prompts.map(({ name }) => name) : undefined;
}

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
    const mode: FieldsCheck["mode"] = hasJudge ? "standard" : "rules";
    const criteria = [(await import("@lenser/formats")).fieldsCriterion({ ...file, instructions, mode })];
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
          label="Agent"
          help="An agent with prompts reads documents for you. Make one under Targets."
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
        <TextArea
          label="Evaluation instructions"
          help={INSTRUCTIONS_HELP}
          rows={8}
          value={instructions}
          onChange={setTyped}
        />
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
