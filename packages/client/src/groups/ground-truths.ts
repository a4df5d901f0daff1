import {
  type Case,
  caseSchema,
  type FieldsOptions,
  fieldsOptionsOf,
  type GridRow,
  gridRowSchema,
  type Json,
  type Page,
  sortedKeys,
  type Task,
  type ValidationScores,
  validationScoresSchema,
  withFieldsOptions,
} from "@lenser/contract";
import { z } from "zod";
import { ApiGroup } from "../api-group.ts";
import type { PageOptions } from "../rpc.ts";
import type { WaitOptions } from "../waiting.ts";
import { Rubrics } from "./rubrics.ts";
import { taskResult } from "./tasks.ts";

/** A ground truth is an evaluation with a `fields` check, and a validation is its run. These are what they have besides. */
export class GroundTruths extends ApiGroup {
  readonly #rubrics = new Rubrics(this.rpc, this.validators);

  /** Its mode, instructions, rules and prompts. Undefined for an evaluation that is no ground truth. */
  async options(evaluationId: string): Promise<FieldsOptions | undefined> {
    return fieldsOptionsOf(await this.#rubrics.currentCriteria(evaluationId));
  }

  /** Saves a new rubric version, unless nothing would change. Other criteria stay as they are. */
  async setOptions(evaluationId: string, changes: Partial<FieldsOptions>): Promise<void> {
    const before = await this.#rubrics.currentCriteria(evaluationId);
    const after = withFieldsOptions(before, changes);
    if (JSON.stringify(sortedKeys(after as Json)) === JSON.stringify(sortedKeys(before))) return;
    await this.#rubrics.create(evaluationId, after);
  }

  /** Makes a new cases version. Null means that the output must be blank, and undefined that the cell is not scored. */
  setCell(caseId: string, prompt: string, value: Json | undefined): Promise<Case> {
    return this.rpc.call(
      "fn_set_ground_truth_cell",
      { p_case_id: caseId, p_prompt: prompt, p_cell: { value } },
      caseSchema,
    );
  }

  grid(runId: string, options: PageOptions & { order?: "suite" | "worst" } = {}): Promise<Page<GridRow>> {
    return this.rpc.page("fn_get_validation_grid", { p_run_id: runId, p_order: options.order }, gridRowSchema, options);
  }

  scores(runId: string): Promise<ValidationScores> {
    return this.rpc.call("fn_get_validation_scores", { p_run_id: runId }, validationScoresSchema);
  }

  script(runId: string): Promise<string | null> {
    return this.rpc.call("fn_get_comparison_script", { p_run_id: runId }, z.string().nullable());
  }

  /** Asks the judge model which prompt each column holds. No prompt is given to two columns. */
  async mapColumns(
    columns: { column: string; samples: string[] }[],
    prompts: string[],
    wait?: WaitOptions<Task>,
  ): Promise<Record<string, string | null>> {
    const taskId = await this.rpc.call("fn_map_columns", { p_columns: columns, p_prompts: prompts }, z.string());
    return Object.fromEntries(
      await taskResult(this.rpc, taskId, z.array(z.tuple([z.string(), z.string().nullable()])), wait),
    );
  }

  /** Runs the evaluation's agent over its documents, and returns the id of the run that scores those outputs. */
  async extractAndValidate(evaluationId: string, wait?: WaitOptions<Task>): Promise<string> {
    const taskId = await this.rpc.call("fn_extract_and_validate", { p_evaluation_id: evaluationId }, z.string());
    return (await taskResult(this.rpc, taskId, z.object({ run_id: z.string() }), wait)).run_id;
  }
}
