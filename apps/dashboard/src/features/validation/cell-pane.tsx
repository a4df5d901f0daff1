import { type Case, type CaseResult, formatPercent, isJsonObject, type Json, tryParseJson } from "@lenser/contract";
import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { Badge } from "../../components/badges.tsx";
import { Button } from "../../components/button.tsx";
import { Checkbox, Form, TextArea } from "../../components/form.tsx";
import { Loaded, Notice } from "../../components/notice.tsx";
import { Overlay } from "../../components/overlay.tsx";
import { Differences, ValueView } from "../../components/value-views.tsx";
import { lenser } from "../../lib/lenser.ts";
import { settled } from "../../lib/queries.ts";
import { useResult } from "../../lib/shared-queries.ts";
import { editedValue, pretty } from "../../lib/values.ts";

const DECIDERS = { exact: "an exact match", rule: "a rule", script: "the script", judge: "the judge" };

export function CellPane({
  resultId,
  prompt,
  onClose,
}: {
  resultId: string;
  prompt: string;
  onClose: () => void;
}): ReactNode {
  const result = useResult(resultId);
  return (
    <Overlay title={`${result.data?.user_defined_id ?? ""} · ${prompt}`} shape="drawer" onClose={onClose}>
      <Loaded query={result}>{(data) => <Cell result={data} prompt={prompt} />}</Loaded>
    </Overlay>
  );
}

/** Undefined when it has no such key, in any spelling. */
function fieldOf(value: Json, prompt: string): Json | undefined {
  const loose = (name: string): string => name.toLowerCase().replace(/[\s_]/g, "");
  const object = typeof value === "string" ? tryParseJson(value) : value;
  const entries = isJsonObject(object) ? Object.entries(object) : [];
  return (entries.find(([key]) => key === prompt) ?? entries.find(([key]) => loose(key) === loose(prompt)))?.[1];
}

function Cell({ result, prompt }: { result: CaseResult; prompt: string }): ReactNode {
  const [state, setState] = useState<"reading" | "editing" | Case>("reading");
  const cell = result.criteria?.find(({ fields }) => fields?.[prompt])?.fields?.[prompt];
  return (
    <>
      <p className="flex items-center gap-2">
        <Badge tone={cell?.score === 1 ? "good" : "bad"}>{formatPercent(cell?.score ?? null)}</Badge>
        {cell?.decided_by && <span className="text-muted">Decided by {DECIDERS[cell.decided_by]}</span>}
      </p>
      {cell?.reason && <p className="whitespace-pre-wrap break-words">{cell.reason}</p>}
      <Differences
        left={["Expected", fieldOf(result.expected, prompt) ?? null]}
        right={["Output", fieldOf(result.output, prompt) ?? null]}
      />
      <ValueView title="The document's whole output" value={result.output} isOpen={false} />
      {state === "editing" ? (
        <CellEditor caseId={result.case_id} prompt={prompt} onSaved={setState} />
      ) : (
        <Button onClick={() => setState("editing")}>Edit Ground Truth</Button>
      )}
      {typeof state === "object" && (
        <Notice tone="good">{`Saved in version ${state.since_version}. Rerun the validation to use it.`}</Notice>
      )}
    </>
  );
}

interface Editing {
  caseId: string;
  prompt: string;
  onSaved: (saved: Case) => void;
}

/** Starts from today's value, which may be newer than the one that this validation used. */
function CellEditor(props: Editing): ReactNode {
  const query = useQuery({
    ...settled,
    gcTime: 0,
    queryKey: ["case", props.caseId],
    queryFn: () => lenser.cases.get(props.caseId),
  });
  return (
    <Loaded query={query}>{({ expected }) => <CellForm {...props} current={fieldOf(expected, props.prompt)} />}</Loaded>
  );
}

function CellForm({ caseId, prompt, current, onSaved }: Editing & { current: Json | undefined }): ReactNode {
  const [text, setText] = useState(pretty(current ?? ""));
  const [isScored, setScored] = useState(current !== undefined);
  const value = text === "" ? null : editedValue(text, current ?? "");
  return (
    <Form
      submit={() => lenser.groundTruths.setCell(caseId, prompt, isScored ? value : undefined)}
      onDone={onSaved}
      submitLabel="Save"
    >
      <TextArea
        label="Expected value"
        help="Empty means that the output must be blank."
        disabled={!isScored}
        value={text}
        onChange={setText}
      />
      <Checkbox label="Score this cell" checked={isScored} onChange={setScored} />
    </Form>
  );
}
