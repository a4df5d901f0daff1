import { type Page, type StoredDocument, storedDocumentSchema, type Task } from "@lenser/contract";
import { z } from "zod";
import { ApiGroup } from "../api-group.ts";
import type { PageOptions } from "../rpc.ts";
import { type Rows, withUpload } from "../uploads.ts";
import type { WaitOptions } from "../waiting.ts";
import { taskResult } from "./tasks.ts";

export interface NewDocument {
  file_name: string;
  text: string;
  user_defined_id?: string;
}

/** An instruction for the judge model; a label, as in "Loan ID: 42"; a regex's first group; or the file's stem. */
export type DocumentIdSource = { instruction: string } | { field: string } | { regex: string } | { fileName: true };

/** The documents that an extractor reads. */
export class Documents extends ApiGroup {
  /** Stores all of them or none, and returns how many. With `replace`, the earlier ones go at the same moment. */
  add(targetId: string, documents: Rows<NewDocument>, { replace = false } = {}): Promise<number> {
    return withUpload(this.rpc, documents, (uploadId) => {
      const args = { p_target_id: targetId, p_upload_id: uploadId, p_replace: replace };
      return this.rpc.call("fn_add_documents", args, z.number());
    });
  }

  /** Those whose id is missing or repeated come first. */
  list(targetId: string, page?: PageOptions): Promise<Page<StoredDocument>> {
    return this.rpc.page("fn_list_documents", { p_target_id: targetId }, storedDocumentSchema, page);
  }

  setId(documentId: string, userDefinedId: string | null): Promise<void> {
    return this.rpc.perform("fn_set_document_id", { p_document_id: documentId, p_user_defined_id: userDefinedId });
  }

  delete(documentId: string): Promise<void> {
    return this.rpc.perform("fn_delete_document", { p_document_id: documentId });
  }

  /** Gives every document its id anew. One in which none is found is left without. */
  async assignIds(targetId: string, source: DocumentIdSource, wait?: WaitOptions<Task>): Promise<void> {
    const args = { p_target_id: targetId, p_source: "fileName" in source ? { file_name: true } : source };
    await taskResult(this.rpc, await this.rpc.call("fn_assign_document_ids", args, z.string()), z.unknown(), wait);
  }
}
