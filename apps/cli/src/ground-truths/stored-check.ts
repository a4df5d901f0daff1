import type { Lenser } from "@lenser/client";
import { type FieldsCheck, fieldsCheckOf } from "@lenser/formats";

/** The `fields` check of an evaluation's newest rubric. */
export async function storedCheck(lenser: Lenser, evaluationId: string): Promise<FieldsCheck | undefined> {
  const { items } = await lenser.rubrics.list(evaluationId, { limit: 1 });
  return fieldsCheckOf(items[0]?.criteria);
}
