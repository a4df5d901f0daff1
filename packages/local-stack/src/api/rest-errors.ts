import { codeOf, isLostConnection, messageOf } from "../errors.ts";

// @supabase/lite answers any other SQLSTATE, P0002 among them, with the code "SUP" and a prefixed message.
const REPORTED_FAITHFULLY = /^(21|22|2350[235]|25006|42|53|55|PT|PGRST)/;
const SQLSTATE = /^(\d\w|F0|HV|P0|XX)\w{3}$/;
const CALLERS_FAULT = /^(0A|23|P0001)/;

export const DATABASE_AWAY = { code: "PGRST000", message: "The database is not reachable. Try again shortly." };

export function databaseAway(): Response {
  return Response.json(DATABASE_AWAY, { status: 503 });
}

/** Rewrites an error that the library would garble into one that it reports as PostgREST does. */
export function keepErrorCode(error: unknown): unknown {
  if (isLostConnection(error)) return dictate(503, DATABASE_AWAY);
  const code = codeOf(error);
  if (!code || !SQLSTATE.test(code) || REPORTED_FAITHFULLY.test(code)) return error;
  const { detail, hint } = error as { detail?: string; hint?: string };
  return dictate(CALLERS_FAULT.test(code) ? 400 : 500, { code, message: messageOf(error), details: detail, hint });
}

/** PostgREST's convention for an error that spells out its own response. */
function dictate(status: number, body: object): object {
  return { code: "PGRST", message: JSON.stringify(body), detail: JSON.stringify({ status, headers: {} }) };
}
