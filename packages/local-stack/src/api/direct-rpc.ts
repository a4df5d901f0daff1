import { setTimeout as sleep } from "node:timers/promises";
import type { Pool } from "pg";
import { codeOf, isLostConnection, messageOf } from "../errors.ts";
import { DATABASE_AWAY } from "./rest-errors.ts";

// A new connection costs more than most calls. The second lets a runner's heartbeat pass a long import.
const CONNECTIONS = 2;
const IDLE_MS = 60_000;
const CLOSE_PATIENCE_MS = 1000;

/** As supabase-js gives it. */
type RpcReply = { data: unknown; error: null } | { data: null; error: { code: string; message: string } };

export interface DirectRpc {
  call(name: string, args?: object): Promise<RpcReply>;
  close(): Promise<void>;
}

interface Signature {
  /** The type of each argument, by its name. */
  types: Record<string, string>;
  is_set: boolean;
}

const SIGNATURES = `
  select proname as name, proretset as is_set, (
    select coalesce(json_object_agg(name, format_type(type, null)), '{}')
    from unnest(proargnames, proargtypes::oid[]) as argument (name, type)
    where type is not null
  ) as types
  from pg_proc where pronamespace = 'public'::regnamespace`;

/**
 * Calls RPCs as one user, with that user's role, as the REST API would. A command needs nothing else of that API, whose
 * loading and reading of the schema would take a third of a small run's time.
 */
export async function openDirectRpc(databaseUrl: string, userId: string): Promise<DirectRpc> {
  const { default: pg } = await import("pg");
  const claims = JSON.stringify({ sub: userId, role: "authenticated" });
  const pool = new pg.Pool({
    connectionString: databaseUrl,
    options: `-c role=authenticated -c request.jwt.claim.sub=${userId} -c request.jwt.claims=${claims}`,
    max: CONNECTIONS,
    idleTimeoutMillis: IDLE_MS,
  });
  // The pool replaces a lost connection, and the query that was using it is rejected.
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  let signatures: Map<string, Signature> | undefined;

  return {
    async call(name, args = {}) {
      try {
        signatures ??= await readSignatures(pool);
        const signature = signatures.get(name);
        const given = Object.keys(args).filter((key) => args[key as keyof object] !== undefined);
        if (!signature || !given.every((key) => Object.hasOwn(signature.types, key))) {
          return { data: null, error: { code: "PGRST202", message: `There is no RPC ${name}(${given.join(", ")})` } };
        }
        const values = given.map((key) => asParameter(args[key as keyof object], signature.types[key]));
        const { rows } = await pool.query(statementFor(name, given, signature), values);
        return { data: signature.is_set ? rows.map(({ reply }) => reply) : (rows[0]?.reply ?? null), error: null };
      } catch (error) {
        return {
          data: null,
          error: isLostConnection(error) ? DATABASE_AWAY : { code: codeOf(error) ?? "", message: messageOf(error) },
        };
      }
    },
    close: () => Promise.race([pool.end(), sleep(CLOSE_PATIENCE_MS, undefined, { ref: false })]),
  };
}

async function readSignatures(pool: Pool): Promise<Map<string, Signature>> {
  const { rows } = await pool.query<Signature & { name: string }>(SIGNATURES);
  return new Map(rows.map((row) => [row.name, row]));
}

/** Only names that the database itself gave go into the text. */
function statementFor(name: string, keys: string[], { types }: Signature): string {
  const args = keys.map((key, index) => `"${key}" => $${index + 1}::${types[key]}`);
  return `select public."${name}"(${args.join(", ")}) as reply`;
}

function asParameter(value: unknown, type: string | undefined): unknown {
  return type === "jsonb" && value !== null ? JSON.stringify(value) : value;
}
