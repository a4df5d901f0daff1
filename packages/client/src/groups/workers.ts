import { type WorkerStatus, workerStatusSchema } from "@lenser/contract";
import { ApiGroup } from "../api-group.ts";

export class Workers extends ApiGroup {
  status(): Promise<WorkerStatus> {
    return this.rpc.call("fn_get_worker_status", {}, workerStatusSchema);
  }
}
