import type { NewEvaluation } from "@lenser/client";
import type { Evaluation } from "@lenser/contract";
import { lenser } from "./lenser.ts";

/** Always a new evaluation, where an import by name could replace another's cases. If filling it fails, it goes again. */
export async function createAndFill(
  settings: NewEvaluation,
  fill: (evaluationId: string) => Promise<unknown>,
): Promise<Evaluation> {
  const evaluation = await lenser.evaluations.create(settings);
  try {
    await fill(evaluation.id);
    return evaluation;
  } catch (error) {
    await lenser.evaluations.delete(evaluation.id);
    throw error;
  }
}
