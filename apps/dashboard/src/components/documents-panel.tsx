import type { DocumentIdSource, NewDocument } from "@lenser/client";
import { counted, type StoredDocument } from "@lenser/contract";
import { Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { lenser } from "../lib/lenser.ts";
import { useAction } from "../lib/queries.ts";
import { usePaged } from "../lib/use-paged.ts";
import { useTaskProgress } from "../lib/use-task-progress.tsx";
import { ActionButton } from "./action-button.tsx";
import { Badge } from "./badges.tsx";
import { SelectField, TextField } from "./fields.tsx";
import { FileDrop } from "./file-drop.tsx";
import { Form } from "./form.tsx";
import { Loaded, Loading, Notice } from "./notice.tsx";
import { type Column, Table } from "./table.tsx";

const ID_SOURCES = [
  ["fileName", "The file name"],
  ["instruction", "An instruction to a model"],
  ["field", "A labelled field"],
  ["regex", "A regex"],
] as const;

const columns: Column<StoredDocument>[] = [
  { title: "Document", className: "max-w-64 truncate", cell: ({ file_name }) => file_name },
  { title: "User defined id", cell: (document) => <IdInput key={document.user_defined_id} document={document} /> },
  { title: "Problem", cell: ({ problem }) => problem && <Badge tone="bad">{`${problem} id`}</Badge> },
  {
    title: "Actions",
    className: "text-right",
    cell: ({ id, file_name }) => (
      <ActionButton look="quiet" aria-label={`Delete ${file_name}`} act={() => lenser.documents.delete(id)}>
        <Trash2 />
      </ActionButton>
    ),
  },
];

/** An agent's documents, and the ids that join them to a ground truth. */
export function DocumentsPanel({ targetId }: { targetId: string }): ReactNode {
  const documents = usePaged(["documents", targetId], (page) => lenser.documents.list(targetId, page));
  const upload = useAction((files: File[]) => lenser.documents.add(targetId, textsOf(files)));
  return (
    <div className="space-y-3">
      <FileDrop
        multiple
        label="Drop documents, or choose them"
        help="Text, Markdown, or PDF with a text layer"
        onFiles={upload.mutate}
      />
      {upload.isPending && <Loading />}
      {upload.error && <Notice tone="bad">{upload.error.message}</Notice>}
      <Loaded query={documents} empty={<p className="text-muted">This agent has no documents yet.</p>}>
        {(items) => (
          <>
            <AssignIds targetId={targetId} count={documents.total} />
            <Table
              label="Documents"
              className="max-h-64!"
              items={items}
              columns={columns}
              keyOf={({ id }) => id}
              loadMore={documents.loadMore}
            />
          </>
        )}
      </Loaded>
    </div>
  );
}

async function* textsOf(files: File[]): AsyncGenerator<NewDocument> {
  const { readDocument, sourceFromBlob } = await import("@lenser/formats");
  for (const file of files) yield readDocument(sourceFromBlob(file.name, file));
}

function AssignIds({ targetId, count }: { targetId: string; count: number }): ReactNode {
  const [kind, setKind] = useState("fileName");
  const [text, setText] = useState("");
  const { wait, progress } = useTaskProgress();
  const source = { [kind]: kind === "fileName" || text } as DocumentIdSource;
  return (
    <Form
      submit={() => lenser.documents.assignIds(targetId, source, wait)}
      submitLabel="Assign User Defined IDs"
      aside={progress}
    >
      <div className="grid gap-2 sm:grid-cols-2">
        <SelectField
          label="Take each id from"
          help={`For all ${counted(count, "document")}.`}
          choices={ID_SOURCES}
          value={kind}
          onChange={setKind}
        />
        {kind !== "fileName" && <TextField label={`The ${kind}`} required value={text} onChange={setText} />}
      </div>
    </Form>
  );
}

function IdInput({ document: { id, file_name, user_defined_id } }: { document: StoredDocument }): ReactNode {
  const save = useAction((text: string) => lenser.documents.setId(id, text));
  return (
    <>
      <input
        aria-label={`Id of ${file_name}`}
        className="control"
        defaultValue={user_defined_id ?? ""}
        onBlur={({ target }) => target.value !== (user_defined_id ?? "") && save.mutate(target.value)}
      />
      {save.error && <Notice tone="bad">{save.error.message}</Notice>}
    </>
  );
}
