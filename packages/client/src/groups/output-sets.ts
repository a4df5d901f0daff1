import { type NewOutput, type OutputSet, outputSetSchema, type Page, toStoredToolCall } from "@lenser/contract";
import { ApiGroup } from "../api-group.ts";
import type { PageOptions } from "../rpc.ts";
import { type Rows, withUpload } from "../uploads.ts";

export class OutputSets extends ApiGroup {
  list(evaluationId: string, page?: PageOptions): Promise<Page<OutputSet>> {
    return this.rpc.page("fn_list_output_sets", { p_evaluation_id: evaluationId }, outputSetSchema, page);
  }

  create(evaluationId: string, name: string, outputs: Rows<NewOutput>): Promise<OutputSet> {
    return withUpload(this.rpc, storableOutputs(outputs), (uploadId) => {
      const args = { p_evaluation_id: evaluationId, p_name: name, p_upload_id: uploadId };
      return this.rpc.call("fn_create_output_set", args, outputSetSchema);
    });
  }
}

export async function* storableOutputs(outputs: Rows<NewOutput>): AsyncGenerator<NewOutput> {
  for await (const row of outputs)
    yield row.tool_calls ? { ...row, tool_calls: row.tool_calls.map(toStoredToolCall) } : row;
}
