import { type Evaluation, formatCount, type OutputSet } from "@lenser/contract";
import type { ReactNode } from "react";
import { useNavigate } from "react-router";
import { ActionButton } from "../../components/action-button.tsx";
import { Loaded } from "../../components/notice.tsx";
import { OutputsUpload } from "../../components/outputs-upload.tsx";
import { type Column, Table } from "../../components/table.tsx";
import { lenser } from "../../lib/lenser.ts";
import { usePaged } from "../../lib/use-paged.ts";
import { formatTime } from "../../lib/values.ts";

export function OutputsPanel({ evaluation: { id } }: { evaluation: Evaluation }): ReactNode {
  const navigate = useNavigate();
  const sets = usePaged(["output-sets", id], (page) => lenser.outputSets.list(id, page));
  const score = (outputSetId: string): Promise<unknown> =>
    lenser.runs.queue(id, { outputSetId }).then(() => navigate(`/evaluations/${id}`));
  const columns: Column<OutputSet>[] = [
    { title: "Name", className: "max-w-96 truncate", cell: ({ name }) => name },
    { title: "Outputs", className: "text-right", cell: ({ row_count }) => formatCount(row_count) },
    { title: "Uploaded", cell: ({ created_at }) => formatTime(created_at) },
    {
      title: "Actions",
      className: "text-right",
      cell: (set) => <ActionButton act={() => score(set.id)}>Score</ActionButton>,
    },
  ];
  return (
    <>
      <OutputsUpload evaluationId={id} submitLabel="Upload and score" onUploaded={(set) => score(set.id)} />
      <Loaded query={sets} empty={<p className="text-muted">No outputs have been uploaded yet.</p>}>
        {(items) => (
          <Table label="Output sets" items={items} columns={columns} keyOf={(set) => set.id} loadMore={sets.loadMore} />
        )}
      </Loaded>
    </>
  );
}
