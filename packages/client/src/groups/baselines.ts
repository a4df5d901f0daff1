import { type Baseline, baselineSchema } from "@lenser/contract";
import { ApiGroup } from "../api-group.ts";

export class Baselines extends ApiGroup {
  get(evaluationId: string): Promise<Baseline | null> {
    return this.rpc.call("fn_get_evaluation_baseline", { p_evaluation_id: evaluationId }, baselineSchema.nullable());
  }

  set(evaluationId: string, runId: string): Promise<Baseline> {
    const args = { p_evaluation_id: evaluationId, p_run_id: runId };
    return this.rpc.call("fn_set_evaluation_baseline", args, baselineSchema);
  }

  clear(evaluationId: string): Promise<void> {
    return this.rpc.perform("fn_clear_evaluation_baseline", { p_evaluation_id: evaluationId });
  }
}
