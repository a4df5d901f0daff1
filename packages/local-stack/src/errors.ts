/** A fault that the user can mend. Its message is meant to be shown as it is. */
export class StackError extends Error {
  override name = "StackError";
}

/** The errno name of a system error, or the SQLSTATE of a database error. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

export function messageOf(error: unknown): string {
  // A refused connection to a name with several addresses has a code but no message.
  return error instanceof Error ? error.message || String(codeOf(error)) : String(error);
}
