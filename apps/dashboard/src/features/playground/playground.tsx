import {
  type Evaluation,
  LenserError,
  type PinnedTarget,
  type Selection,
  type StoredModel,
  type Target,
} from "@lenser/contract";
import { type ReactNode, useState } from "react";
import { Link, useNavigate } from "react-router";
import { ActionButton } from "../../components/action-button.tsx";
import { NumberField, SelectField } from "../../components/fields.tsx";
import { Form } from "../../components/form.tsx";
import { EmptyState, Loaded } from "../../components/notice.tsx";
import { Section } from "../../components/page.tsx";
import { InstructionFields, LensFields } from "../../components/prompt-fields.tsx";
import { Collapsible, WordDiff } from "../../components/value-views.tsx";
import { lenser } from "../../lib/lenser.ts";
import { isPlayable, type Playable } from "../../lib/playground.ts";
import { useModels, useTargets } from "../../lib/shared-queries.ts";
import { useUrlState } from "../../lib/url-state.ts";
import { TrialResults } from "./trial-results.tsx";

type Definition = Playable["definition"];

// A draft is not stored, so its id only has to differ from every stored target's.
const DRAFT_ID = "00000000-0000-4000-8000-000000000000";

export function Playground({ evaluation }: { evaluation: Evaluation }): ReactNode {
  return (
    <Loaded query={useTargets()}>
      {(targets) => {
        const target = targets.find(({ id }) => id === evaluation.target_id);
        if (isPlayable(target)) return <Workbench key={target.id} evaluation={evaluation} target={target} />;
        return (
          <EmptyState title="There is no prompt here to edit">
            The playground is for a lens, or an agent with instructions: choose one under{" "}
            <Link to={`/evaluations/${evaluation.id}/settings`} className="link underline">
              Settings
            </Link>
            . For your own code, the same loop is <code>lenser eval --only failed --watch</code>.
          </EmptyState>
        );
      }}
    </Loaded>
  );
}

function Workbench({ evaluation, target }: { evaluation: Evaluation; target: Playable }): ReactNode {
  const navigate = useNavigate();
  const models = useModels().data;
  const [trialId, setTrialId] = useUrlState("trial", { replace: true });
  const [definition, setDefinition] = useState<Definition>(target.definition);
  const { selection, fields } = useSelection(evaluation);
  const change = (changes: object): void => setDefinition({ ...definition, ...changes });
  const draft = { name: target.name, target_type: target.target_type, definition } as Target;
  const [saved, edited] = [promptOf(target.definition), promptOf(definition)];
  const isEdited = saved !== edited || definition.model_id !== target.definition.model_id;

  async function saveAndRun(): Promise<void> {
    await lenser.targets.update(target.id, draft);
    const runId = await lenser.runs.queue(evaluation.id);
    await navigate(evaluation.baseline ? `/runs/${runId}/comparison` : `/evaluations/${evaluation.id}`);
  }
  const saving = (
    <div className="flex gap-1">
      <ActionButton
        disabled={!isEdited}
        title={`Saves ${target.name}, for every evaluation that uses it`}
        act={() => lenser.targets.update(target.id, draft)}
      >
        Save
      </ActionButton>
      <ActionButton
        disabled={!definition.model_id}
        title={`Saves ${target.name}, and calls it on every case`}
        act={saveAndRun}
      >
        Save and run all
      </ActionButton>
    </div>
  );
  return (
    <div className="grid items-start gap-6 lg:grid-cols-[2fr_3fr]">
      <Section title={target.name + (isEdited ? " (edited)" : "")}>
        <Form
          submit={async () =>
            lenser.runs.queue(evaluation.id, {
              target: pinned(draft, definition, models ?? []),
              selection,
              trial: true,
            })
          }
          onDone={setTrialId}
          submitLabel="Try"
          disabled={!models}
          aside={saving}
        >
          {"template" in definition ? (
            <LensFields definition={definition} change={change} />
          ) : (
            <InstructionFields definition={definition} change={change} />
          )}
          {fields}
        </Form>
        {saved !== edited && (
          <Collapsible title="Your edit">
            <WordDiff before={saved} after={edited} />
          </Collapsible>
        )}
      </Section>
      {trialId ? (
        <TrialResults key={trialId} trialId={trialId} evaluation={evaluation} />
      ) : (
        <EmptyState title="Edit the prompt or the model, and choose Try">
          The answers show here beside the baseline's. A trial saves nothing, and stays out of the history and the
          chart.
        </EmptyState>
      )}
    </div>
  );
}

function promptOf(definition: Definition): string {
  return "template" in definition
    ? [definition.system, definition.template].filter(Boolean).join("\n\n")
    : definition.instructions;
}

function pinned(draft: Target, { model_id }: Definition, models: StoredModel[]): PinnedTarget {
  const model = models.find(({ id }) => id === model_id);
  if (!model) throw new LenserError("Choose a model to try");
  return { root: DRAFT_ID, targets: { [DRAFT_ID]: draft }, models: { [model.id]: model }, model_override: null };
}

/** Which cases a trial takes. All choices but the whole suite have a cap, since each case is a paid call. */
function useSelection({ latest_run }: Evaluation): { selection: Selection | undefined; fields: ReactNode } {
  const [caseId] = useUrlState("case");
  const usual = latest_run?.failed_result_count ? "failed" : "sample";
  const [choice, setChoice] = useState(caseId ? "one" : usual);
  const [sample, setSample] = useState<number | undefined>(20);
  const selections: Record<string, Selection> = {
    one: { ids: [caseId ?? ""] },
    failed: { only: "failed", sample },
    sample: { sample },
  };
  const choices = [
    ...(caseId ? [["one", `Only ${caseId}`] as const] : []),
    ["failed", "The failing cases"],
    ["sample", "A sample of all cases"],
    ["all", "The whole suite"],
  ] as const;
  const fields = (
    <div className="flex gap-2">
      <SelectField label="Try on" className="flex-1" choices={choices} value={choice} onChange={setChoice} />
      {(choice === "failed" || choice === "sample") && (
        <NumberField label="At most" className="w-24" required min={1} step={1} value={sample} onChange={setSample} />
      )}
    </div>
  );
  return { selection: selections[choice], fields };
}
