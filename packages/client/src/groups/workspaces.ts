import {
  type Ownership,
  ownershipSchema,
  type Page,
  type Role,
  type Workspace,
  workspaceSchema,
} from "@lenser/contract";
import { ApiGroup } from "../api-group.ts";
import type { PageOptions } from "../rpc.ts";

/** The database calls a workspace an AI lenser. */
export class Workspaces extends ApiGroup {
  list(page?: PageOptions): Promise<Page<Workspace>> {
    return this.rpc.page("fn_list_ai_lensers", {}, workspaceSchema, page);
  }

  create(name: string): Promise<Workspace> {
    return this.rpc.call("fn_create_ai_lenser", { p_name: name }, workspaceSchema);
  }

  rename(workspaceId: string, name: string): Promise<Workspace> {
    return this.rpc.call("fn_rename_ai_lenser", { p_ai_lenser_id: workspaceId, p_name: name }, workspaceSchema);
  }

  listMembers(workspaceId: string, page?: PageOptions): Promise<Page<Ownership>> {
    return this.rpc.page("fn_list_ownerships", { p_ai_lenser_id: workspaceId }, ownershipSchema, page);
  }

  /** Adds a user who has an account, or changes their role. */
  setMember(workspaceId: string, email: string, role: Role): Promise<Ownership> {
    const args = { p_ai_lenser_id: workspaceId, p_email: email, p_role: role };
    return this.rpc.call("fn_grant_ownership", args, ownershipSchema);
  }

  removeMember(workspaceId: string, userId: string): Promise<void> {
    return this.rpc.perform("fn_revoke_ownership", { p_ai_lenser_id: workspaceId, p_lenser_id: userId });
  }
}
