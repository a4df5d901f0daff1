const LOST_CONNECTION = /^(ECONN|EPIPE|08|57P0)/;
// node-postgres gives these errors no code.
const LOST_CONNECTION_MESSAGE = /^(Connection terminated|Client has encountered a connection error)/;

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

export function isLostConnection(error: unknown): boolean {
  const code = codeOf(error);
  return code ? LOST_CONNECTION.test(code) : LOST_CONNECTION_MESSAGE.test(messageOf(error));
}
