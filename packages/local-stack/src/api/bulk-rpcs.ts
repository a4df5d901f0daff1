import { isLostConnection } from "../errors.ts";
import type { ConnectionPool } from "./connection-pool.ts";
import { databaseAway } from "./rest-errors.ts";
import type { Handler } from "./routes.ts";

/** Each takes the request's body, and gives the reply's. A body with other keys than the SDK's gives no row. */
const STATEMENTS = new Map([
  [
    "/rest/v1/rpc/fn_upload_rows",
    `select to_json(public.fn_upload_rows(p_rows, p_upload_id, p_rows_before))::text as reply
     from jsonb_to_record($1) as (p_rows jsonb, p_upload_id uuid, p_rows_before integer)
     where array(select jsonb_object_keys($1)) <@ '{p_rows, p_upload_id, p_rows_before}' and p_rows_before is not null`,
  ],
  [
    "/rest/v1/rpc/fn_export_results_as_json",
    `select public.fn_export_results_as_json(p_run_id, p_cursor, p_limit)::text as reply
     from jsonb_to_record($1) as (p_run_id uuid, p_cursor text, p_limit integer)
     where array(select jsonb_object_keys($1)) <@ '{p_run_id, p_cursor, p_limit}' and p_limit is not null`,
  ],
]);

// Bytes are sent in binary form, which for jsonb is this byte and then the text.
const JSONB_VERSION = Buffer.of(1);

const BECOME_USER = `
  select set_config('role', 'authenticated', true), set_config('request.jwt.claim.sub', $1, true),
    set_config('request.jwt.claims', json_build_object('sub', $1::text, 'role', 'authenticated')::text, true)`;

/**
 * Imports and exports carry megabytes of JSON, and @supabase/lite would spend as long as Postgres on parsing it and
 * writing it again. A signed-in user's plain call of these RPCs goes to Postgres as text. The library still says who
 * the caller is, and answers whatever is unusual or refused.
 */
export function withBulkRpcs(library: Handler, pool: ConnectionPool): Handler {
  return async (request) => {
    const { pathname, search } = new URL(request.url);
    const statement = request.method === "POST" && !search && hasPlainHeaders(request) && STATEMENTS.get(pathname);
    const userId = statement && (await signedInUser(library, request));
    if (!statement || !userId) return library(request);
    const body = Buffer.from(await request.arrayBuffer());
    try {
      const reply = await replyAs(userId, pool, statement, body);
      if (reply) return new Response(reply, { headers: { "content-type": "application/json; charset=utf-8" } });
    } catch (error) {
      if (isLostConnection(error)) return databaseAway();
    }
    return library(new Request(request.url, { method: "POST", headers: request.headers, body }));
  };
}

function hasPlainHeaders({ headers }: Request): boolean {
  return (
    headers.get("content-type") === "application/json" &&
    [null, "*/*", "application/json"].includes(headers.get("accept")) &&
    [null, "public"].includes(headers.get("content-profile")) &&
    !headers.has("prefer") &&
    !headers.has("range")
  );
}

async function signedInUser(library: Handler, { url, headers }: Request): Promise<string | undefined> {
  const credentials = { apikey: headers.get("apikey") ?? "", authorization: headers.get("authorization") ?? "" };
  const response = await library(new Request(new URL("/auth/v1/user", url), { headers: credentials }));
  return response.ok ? ((await response.json()) as { id?: string }).id : undefined;
}

async function replyAs(
  userId: string,
  pool: ConnectionPool,
  statement: string,
  body: Buffer,
): Promise<string | undefined> {
  const connection = await pool.reserve();
  try {
    await connection.unsafe("begin", []);
    await connection.unsafe(BECOME_USER, [userId]);
    const [row] = (await connection.unsafe(statement, [Buffer.concat([JSONB_VERSION, body])])) as { reply: string }[];
    await connection.unsafe("commit", []);
    return row?.reply;
  } catch (error) {
    await connection.unsafe("rollback", []);
    throw error;
  } finally {
    connection.release();
  }
}
