import {
  type Json,
  type NewCriterion,
  type Page,
  type Rubric,
  rubricSchema,
  type StoredCriterion,
  type Task,
  type Verdict,
  verdictSchema,
} from "@lenser/contract";
import { z } from "zod";
import { ApiGroup } from "../api-group.ts";
import type { PageOptions } from "../rpc.ts";
import type { WaitOptions } from "../waiting.ts";
import { taskResult } from "./tasks.ts";

export class Rubrics extends ApiGroup {
  list(evaluationId: string, page?: PageOptions): Promise<Page<Rubric>> {
    return this.rpc.page("fn_list_evaluation_rubrics", { p_evaluation_id: evaluationId }, rubricSchema, page);
  }

  /** Empty when the evaluation has no rubric. */
  async currentCriteria(evaluationId: string): Promise<StoredCriterion[]> {
    return (await this.list(evaluationId, { limit: 1 })).items[0]?.criteria ?? [];
  }

  /** Saves the next version, and makes it current. */
  async create(evaluationId: string, criteria: NewCriterion[]): Promise<Rubric> {
    const args = { p_evaluation_id: evaluationId, p_criteria: await this.validators.validateCriteria(criteria) };
    return this.rpc.call("fn_create_evaluation_rubric", args, rubricSchema);
  }

  /** Has a worker score one sample by criteria that are not saved. */
  async try(
    evaluationId: string,
    criteria: NewCriterion[],
    sample: { input?: Json; expected?: Json; output: Json },
    wait?: WaitOptions<Task>,
  ): Promise<Verdict> {
    const p_criteria = await this.validators.validateCriteria(criteria);
    const args = { p_evaluation_id: evaluationId, p_criteria, p_sample: sample };
    return taskResult(this.rpc, await this.rpc.call("fn_try_criteria", args, z.string()), verdictSchema, wait);
  }
}
