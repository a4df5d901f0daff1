import type { Case } from "@lenser/contract";
import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { ActionButton } from "../../components/action-button.tsx";
import { blankCase, CaseFields, caseOfDraft, draftOfCase } from "../../components/case-fields.tsx";
import { Checkbox, Form, TextField } from "../../components/form.tsx";
import { Loaded } from "../../components/notice.tsx";
import { Overlay } from "../../components/overlay.tsx";
import { useSuiteFile } from "../../components/suite-file.tsx";
import { lenser } from "../../lib/lenser.ts";
import { settled } from "../../lib/queries.ts";

interface Closable {
  onClose: () => void;
}

export function AddCase({
  evaluationId,
  inputNames,
  onClose,
}: Closable & { evaluationId: string; inputNames: string[] }): ReactNode {
  const [id, setId] = useState("");
  const [draft, setDraft] = useState(blankCase(inputNames));
  return (
    <Overlay title="Add a case" shape="drawer" onClose={onClose}>
      <Form
        submit={() => lenser.cases.add(evaluationId, { ...caseOfDraft(draft), user_defined_id: id || undefined })}
        onDone={onClose}
        submitLabel="Save"
      >
        <TextField
          label="Id"
          help="Outputs are joined to cases by it. Left empty, it is derived from the input."
          value={id}
          onChange={setId}
        />
        <CaseFields draft={draft} change={(changes) => setDraft({ ...draft, ...changes })} />
      </Form>
    </Overlay>
  );
}

/** The case is fetched whole: the list may hold only the start of a long value. */
export function EditCase({ caseId, onClose }: Closable & { caseId: string }): ReactNode {
  const query = useQuery({
    ...settled,
    gcTime: 0,
    queryKey: ["case", caseId],
    queryFn: () => lenser.cases.get(caseId),
  });
  return (
    <Overlay title={query.data?.user_defined_id ?? "Case"} shape="drawer" onClose={onClose}>
      <Loaded query={query}>{(stored) => <CaseForm stored={stored} onClose={onClose} />}</Loaded>
    </Overlay>
  );
}

function CaseForm({ stored, onClose }: Closable & { stored: Case }): ReactNode {
  const [draft, setDraft] = useState(draftOfCase(stored));
  const remove = (
    <ActionButton
      look="danger"
      confirm="Delete this case? Earlier runs will still show it."
      act={() => lenser.cases.delete(stored.id).then(onClose)}
    >
      Delete case
    </ActionButton>
  );
  return (
    <Form
      submit={() => lenser.cases.update(stored.id, caseOfDraft(draft))}
      onDone={onClose}
      submitLabel="Save"
      aside={remove}
    >
      <CaseFields draft={draft} change={(changes) => setDraft({ ...draft, ...changes })} />
    </Form>
  );
}

export function ImportCases({ evaluationId, onClose }: Closable & { evaluationId: string }): ReactNode {
  const { field, content } = useSuiteFile();
  const [replace, setReplace] = useState(false);
  return (
    <Overlay title="Import cases" shape="wide" onClose={onClose}>
      <Form
        submit={async () => content && lenser.cases.import(evaluationId, content.cases(), { replace })}
        onDone={onClose}
        disabled={!content}
        submitLabel="Import cases"
      >
        {field}
        <Checkbox
          label="Remove the cases that are not in this file"
          help="Otherwise the file is merged in by id."
          checked={replace}
          onChange={setReplace}
        />
      </Form>
    </Overlay>
  );
}
