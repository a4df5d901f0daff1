import { type AssigneeKind, assigneeKinds, type WorkflowSummary } from "@lenser/contract";
import { type ReactNode, useState } from "react";
import { ActionButton } from "../../components/action-button.tsx";
import { Badge } from "../../components/badges.tsx";
import { TargetChooser } from "../../components/choosers.tsx";
import { SelectField } from "../../components/fields.tsx";
import { Form } from "../../components/form.tsx";
import { Overlay } from "../../components/overlay.tsx";
import { lenser } from "../../lib/lenser.ts";

export function AssignmentsDrawer({
  workflow,
  onClose,
}: {
  workflow: WorkflowSummary;
  onClose: () => void;
}): ReactNode {
  const [kind, setKind] = useState("agent");
  const [assigneeId, setAssigneeId] = useState("");
  return (
    <Overlay title="Workflow Assignments" shape="drawer" onClose={onClose}>
      <p className="text-muted">{`An assignee gets the input and output of ${workflow.name} when it has finished. An evaluator acts in place of any other.`}</p>
      <ul aria-label="Assignments" className="space-y-2">
        {workflow.assignments.map(({ id, assignee_kind, assignee_name }) => (
          <li key={id} className="card flex items-center gap-2 py-1.5 pr-1.5 pl-3">
            <Badge>{assignee_kind}</Badge>
            <span className="flex-1 truncate">{assignee_name}</span>
            <ActionButton look="quiet" act={() => lenser.workflows.unassign(id)}>
              Remove
            </ActionButton>
          </li>
        ))}
      </ul>
      <Form
        submit={() => lenser.workflows.assign(workflow.id, kind as AssigneeKind, assigneeId)}
        onDone={() => setAssigneeId("")}
        submitLabel="Assign"
      >
        <div className="grid grid-cols-2 gap-2">
          <SelectField label="Assignee kind" choices={assigneeKinds} value={kind} onChange={setKind} />
          <TargetChooser
            label="Assignee"
            type={kind === "team" ? "team" : "agent"}
            value={assigneeId}
            onChange={setAssigneeId}
          />
        </div>
      </Form>
    </Overlay>
  );
}
