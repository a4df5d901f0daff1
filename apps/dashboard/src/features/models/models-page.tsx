import { DEFAULT_PROVIDER, type StoredModel, tryParseJson } from "@lenser/contract";
import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { ActionButton } from "../../components/action-button.tsx";
import { Button } from "../../components/button.tsx";
import { EditableRows, Form, SelectField, TextField } from "../../components/form.tsx";
import { EmptyState, Loaded } from "../../components/notice.tsx";
import { Overlay } from "../../components/overlay.tsx";
import { Page } from "../../components/page.tsx";
import { type Column, Table } from "../../components/table.tsx";
import { lenser } from "../../lib/lenser.ts";
import { useModels, useWorkerStatus } from "../../lib/shared-queries.ts";
import { useUrlState } from "../../lib/url-state.ts";
import { useWorkspaceId } from "../../lib/workspace.ts";

const price = (dollars: number | null): string => (dollars === null ? "–" : `$${dollars}`);

export function ModelsPage(): ReactNode {
  const models = useModels();
  const workers = useWorkerStatus().data;
  const [open, setOpen] = useUrlState("model");
  const edited = models.data?.find(({ id }) => id === open);
  const columns: Column<StoredModel>[] = [
    {
      title: "Label",
      cell: ({ id, label }) => (
        <button type="button" className="link" onClick={() => setOpen(id)}>
          {label}
        </button>
      ),
    },
    { title: "Name", cell: ({ name }) => name },
    { title: "Provider", cell: ({ provider }) => provider },
    {
      title: "Parameters",
      className: "max-w-64 truncate",
      cell: ({ parameters }) =>
        Object.entries(parameters)
          .map(([key, value]) => `${key} ${JSON.stringify(value)}`)
          .join(", "),
    },
    {
      title: "A million tokens in / out",
      cell: (model) => `${price(model.input_price)} / ${price(model.output_price)}`,
    },
  ];
  const create = (
    <Button look="primary" onClick={() => setOpen("new")}>
      <Plus /> New model
    </Button>
  );
  return (
    <Page
      title="Models"
      summary="Endpoints and keys are the worker's settings, and never reach this page."
      actions={create}
    >
      <Loaded
        query={models}
        empty={
          <EmptyState title="No models yet">
            Add one by the name that its provider knows it by. A lens or an agent can then use it.
          </EmptyState>
        }
      >
        {(items) => <Table label="Models" items={items} columns={columns} keyOf={({ id }) => id} />}
      </Loaded>
      {workers && workers.workers > 0 && (
        <p className="text-muted">
          Judge: {workers.judge_model ?? "none; set LENSER_JUDGE_MODEL"}. Embeddings:{" "}
          {workers.embedding_model ?? "none; set LENSER_EMBEDDING_MODEL"}.
        </p>
      )}
      {(edited || open === "new") && (
        <ModelDrawer model={edited} providers={workers?.providers ?? []} onClose={() => setOpen(null)} />
      )}
    </Page>
  );
}

function ModelDrawer({
  model,
  providers,
  onClose,
}: {
  model?: StoredModel;
  providers: string[];
  onClose: () => void;
}): ReactNode {
  const workspaceId = useWorkspaceId();
  const [draft, setDraft] = useState({
    name: model?.name ?? "",
    label: model?.label ?? "",
    provider: model?.provider ?? DEFAULT_PROVIDER,
    input: String(model?.input_price ?? ""),
    output: String(model?.output_price ?? ""),
  });
  const [parameters, setParameters] = useState(
    Object.entries(model?.parameters ?? {}).map(([key, value]) => ({ key, text: JSON.stringify(value) })),
  );
  const bind = (key: keyof typeof draft): { value: string; onChange: (text: string) => void } => ({
    value: draft[key],
    onChange: (text) => setDraft({ ...draft, [key]: text }),
  });

  function save(): Promise<StoredModel> {
    const saved = {
      name: draft.name,
      label: draft.label || undefined,
      provider: draft.provider,
      parameters: Object.fromEntries(parameters.map(({ key, text }) => [key, tryParseJson(text) ?? text])),
      input_price: draft.input === "" ? null : Number(draft.input),
      output_price: draft.output === "" ? null : Number(draft.output),
    };
    return model ? lenser.models.update(model.id, saved) : lenser.models.create(saved, { workspaceId });
  }

  const remove = model && (
    <ActionButton
      look="danger"
      confirm={`Delete ${model.label}?`}
      act={() => lenser.models.delete(model.id).then(onClose)}
    >
      Delete model
    </ActionButton>
  );
  return (
    <Overlay title={model?.label ?? "New model"} shape="drawer" onClose={onClose}>
      <Form submit={save} onDone={onClose} submitLabel="Save" aside={remove}>
        <TextField label="Name" help="As the provider spells it." required {...bind("name")} />
        <TextField
          label="Label"
          help="Tells apart two settings of one model. By default its name."
          {...bind("label")}
        />
        <SelectField
          label="Provider"
          choices={[...new Set([DEFAULT_PROVIDER, draft.provider, ...providers])]}
          {...bind("provider")}
        />
        <div className="grid grid-cols-2 gap-2">
          <TextField label="Input price" help="Dollars a million tokens." type="number" min={0} {...bind("input")} />
          <TextField label="Output price" type="number" min={0} {...bind("output")} />
        </div>
        <EditableRows noun="parameter" rows={parameters} blank={() => ({ key: "", text: "" })} onChange={setParameters}>
          {({ key, text }, change) => (
            <div className="grid grid-cols-2 gap-2">
              <TextField
                label="Parameter"
                placeholder="temperature"
                required
                value={key}
                onChange={(value) => change({ key: value })}
              />
              <TextField label="Value" required value={text} onChange={(value) => change({ text: value })} />
            </div>
          )}
        </EditableRows>
      </Form>
    </Overlay>
  );
}
