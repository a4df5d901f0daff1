import {
  type AssigneeKind,
  type Assignment,
  assignmentSchema,
  type Page,
  type WorkflowSummary,
  workflowSummarySchema,
} from "@lenser/contract";
import { z } from "zod";
import { ApiGroup } from "../api-group.ts";
import type { PageOptions, WorkspaceOption } from "../rpc.ts";

/** A workflow is saved as a target. These are what it has beyond that. */
export class Workflows extends ApiGroup {
  list(options: WorkspaceOption & PageOptions = {}): Promise<Page<WorkflowSummary>> {
    return this.rpc.page("fn_list_workflows", { p_ai_lenser_id: options.workspaceId }, workflowSummarySchema, options);
  }

  assign(workflowId: string, kind: AssigneeKind, assigneeId: string): Promise<Assignment> {
    const args = { p_workflow_id: workflowId, p_assignee_kind: kind, p_assignee_id: assigneeId };
    return this.rpc.call("fn_assign_workflow", args, assignmentSchema);
  }

  unassign(assignmentId: string): Promise<void> {
    return this.rpc.perform("fn_unassign_workflow", { p_assignment_id: assignmentId });
  }

  /** For a workflow that your own application ran. Returns the ids of the evaluation runs for that execution. */
  triggerEvaluations(workflowId: string, teamRunId: string): Promise<string[]> {
    const args = { p_workflow_id: workflowId, p_team_run_id: teamRunId };
    return this.rpc.call("fn_trigger_post_run_evaluations", args, z.array(z.string()));
  }
}
