/** A fault whose message is written for the user, so it is shown as it is and without a stack trace. */
export class LenserError extends Error {
  override name = "LenserError";
}

/** One case has no usable answer. Its result stores the message, and the run goes on. */
export class CaseError extends LenserError {
  override name = "CaseError";
}

/** No case can succeed, as with a wrong key or a broken rubric. The run fails with the message. */
export class RunError extends LenserError {
  override name = "RunError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
