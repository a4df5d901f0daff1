import { allItems } from "@lenser/client";
import type { Evaluation } from "@lenser/contract";
import type { GroundTruthFile, GroundTruthFormat } from "@lenser/formats";
import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { DownloadButton } from "../../components/export-button.tsx";
import { Form, SelectField, TextArea } from "../../components/form.tsx";
import { Loaded } from "../../components/notice.tsx";
import { OutputsUpload } from "../../components/outputs-upload.tsx";
import { Overlay } from "../../components/overlay.tsx";
import { download } from "../../lib/download.ts";
import { lenser } from "../../lib/lenser.ts";
import { useTaskProgress } from "../../lib/use-task-progress.tsx";
import { changeFieldsOptions, type FieldsOptions, MODES, useFieldsOptions } from "./fields-rubric.ts";
import { INSTRUCTIONS_HELP } from "./new-ground-truth.tsx";
import { useTruthFile } from "./truth-file.tsx";

interface Props {
  evaluation: Evaluation;
  onClose: () => void;
}

type Starting = Props & { onStarted: (runId: string) => void };

export function StartValidation(props: Starting): ReactNode {
  const { id } = props.evaluation;
  const saved = useFieldsOptions(id).data;
  // Not from the cache: the form starts from this.
  const sets = useQuery({
    gcTime: 0,
    queryKey: ["newest-outputs", id],
    queryFn: () => lenser.outputSets.list(id, { limit: 1 }),
  });
  return (
    <Overlay title="Start Validation" shape="wide" onClose={props.onClose}>
      <Loaded query={sets}>
        {({ items }) => saved && <StartForm {...props} saved={saved} newest={items[0]?.name} />}
      </Loaded>
    </Overlay>
  );
}

function StartForm({
  evaluation: { id, target_name },
  saved,
  newest,
  onStarted,
}: Starting & { saved: FieldsOptions; newest?: string }): ReactNode {
  const sources = Object.entries({
    ...(newest && { newest: `The newest outputs (${newest})` }),
    ...(target_name && { agent: `Run ${target_name} over its documents` }),
    upload: "Upload outputs",
  });
  const [source, setSource] = useState(sources[0]?.[0] ?? "upload");
  const [mode, setMode] = useState(saved.mode ?? "rules");
  const [instructions, setInstructions] = useState(saved.evaluation_instructions ?? "");
  const { wait, progress } = useTaskProgress();

  async function start(): Promise<void> {
    await changeFieldsOptions(id, { mode, evaluation_instructions: instructions || undefined });
    onStarted(await (source === "agent" ? lenser.groundTruths.extractAndValidate(id, wait) : lenser.runs.queue(id)));
  }

  return (
    <>
      <div className="grid gap-2 sm:grid-cols-2">
        <SelectField label="Mode" choices={MODES} value={mode} onChange={setMode} />
        <SelectField label="Outputs" choices={sources} value={source} onChange={setSource} />
      </div>
      {mode !== "rules" && (
        <TextArea
          label="Evaluation instructions"
          help={INSTRUCTIONS_HELP}
          rows={5}
          value={instructions}
          onChange={setInstructions}
        />
      )}
      {source === "upload" ? (
        <OutputsUpload evaluationId={id} submitLabel="Run Validation" onUploaded={start} />
      ) : (
        <Form submit={start} submitLabel="Run Validation" aside={progress} />
      )}
    </>
  );
}

export function ReplaceTruth({ evaluation: { id }, onClose }: Props): ReactNode {
  const saved = useFieldsOptions(id).data;
  const { field, truth } = useTruthFile(saved?.prompts);

  async function replace(file: GroundTruthFile): Promise<void> {
    await lenser.cases.import(id, file.cases());
    const rules = Object.entries(file.rules).map(([prompt, rule]) => [prompt, { ...saved?.rules?.[prompt], ...rule }]);
    await changeFieldsOptions(id, {
      prompts: file.prompts,
      ...(rules.length > 0 && { rules: { ...saved?.rules, ...Object.fromEntries(rules) } }),
    });
  }

  return (
    <Overlay title="Upload answers" shape="wide" onClose={onClose}>
      <Form
        submit={async () => truth && replace(truth)}
        onDone={onClose}
        disabled={!truth}
        submitLabel="Save as new version"
      >
        {field}
      </Form>
    </Overlay>
  );
}

export function ExportTruth({ evaluation: { id, name } }: Pick<Props, "evaluation">): ReactNode {
  const { evaluation_instructions: instructions, prompts = [] } = useFieldsOptions(id).data ?? {};
  async function save(format: string): Promise<void> {
    const { writeGroundTruth } = await import("@lenser/formats");
    const cases = allItems((page) => lenser.cases.atVersion(id, undefined, page));
    download(
      `${name}.${format}`,
      await writeGroundTruth(format as GroundTruthFormat, { instructions, prompts, cases }),
    );
  }
  return <DownloadButton formats={["xlsx", "csv", "json"]} save={save} />;
}
