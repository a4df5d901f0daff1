import { type Model, type Page, type StoredModel, storedModelSchema } from "@lenser/contract";
import { ApiGroup } from "../api-group.ts";
import type { PageOptions, WorkspaceOption } from "../rpc.ts";

/** `name` is the provider's. `label`, by default the same, tells apart two settings of one model. */
export type NewModel = Pick<Model, "name"> & Partial<Model> & { label?: string };

export class Models extends ApiGroup {
  list(options: WorkspaceOption & PageOptions = {}): Promise<Page<StoredModel>> {
    return this.rpc.page("fn_list_models", { p_ai_lenser_id: options.workspaceId }, storedModelSchema, options);
  }

  /** With `replace`, a model of the same label is replaced and keeps its id. */
  create(model: NewModel, options: WorkspaceOption & { replace?: boolean } = {}): Promise<StoredModel> {
    const args = { p_model: model, p_ai_lenser_id: options.workspaceId, p_replace: options.replace };
    return this.rpc.call("fn_create_model", args, storedModelSchema);
  }

  update(modelId: string, model: NewModel): Promise<StoredModel> {
    return this.rpc.call("fn_update_model", { p_model_id: modelId, p_model: model }, storedModelSchema);
  }

  delete(modelId: string): Promise<void> {
    return this.rpc.perform("fn_delete_model", { p_model_id: modelId });
  }
}
