import {
  type Json,
  type Page,
  type StoredTarget,
  storedTargetSchema,
  type Target,
  type Task,
  type Trial,
  targetSchema,
  trialSchema,
} from "@lenser/contract";
import { z } from "zod";
import { ApiGroup } from "../api-group.ts";
import type { PageOptions, WorkspaceOption } from "../rpc.ts";
import { valid } from "../validation.ts";
import type { WaitOptions } from "../waiting.ts";
import { taskResult } from "./tasks.ts";

export class Targets extends ApiGroup {
  list(options: WorkspaceOption & PageOptions = {}): Promise<Page<StoredTarget>> {
    return this.rpc.page("fn_list_targets", { p_ai_lenser_id: options.workspaceId }, storedTargetSchema, options);
  }

  get(targetId: string): Promise<StoredTarget> {
    return this.rpc.call("fn_get_target", { p_target_id: targetId }, storedTargetSchema);
  }

  /** With `replace`, a target of the same name and type is replaced and keeps its id. */
  async create(target: Target, options: WorkspaceOption & { replace?: boolean } = {}): Promise<StoredTarget> {
    const { name, target_type, definition } = valid(targetSchema, target, `The target "${target.name}"`);
    const args = {
      p_name: name,
      p_target_type: target_type,
      p_definition: definition,
      p_ai_lenser_id: options.workspaceId,
      p_replace: options.replace,
    };
    return this.rpc.call("fn_create_target", args, storedTargetSchema);
  }

  /** A target keeps its type. */
  async update(targetId: string, target: Target): Promise<StoredTarget> {
    const { name, definition } = valid(targetSchema, target, `The target "${target.name}"`);
    const args = { p_target_id: targetId, p_name: name, p_definition: definition };
    return this.rpc.call("fn_update_target", args, storedTargetSchema);
  }

  delete(targetId: string): Promise<void> {
    return this.rpc.perform("fn_delete_target", { p_target_id: targetId });
  }

  /** Has a worker call the target once. */
  async try(
    targetId: string,
    input: Json,
    options: WaitOptions<Task> & { modelId?: string | null } = {},
  ): Promise<Trial> {
    const args = { p_target_id: targetId, p_case: { input }, p_model_id: options.modelId };
    return taskResult(this.rpc, await this.rpc.call("fn_try_target", args, z.string()), trialSchema, options);
  }
}
