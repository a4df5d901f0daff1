// The one file that loads supabase-js, which a command on the embedded stack does without.

import { createClient, type SupabaseClient, type SupabaseClientOptions } from "@supabase/supabase-js";
import { type Lenser, lenserOn } from "./lenser.ts";
import type { Validators } from "./validation.ts";

/** A Supabase client that you already have, or what it takes to make one. An API token stands in for signing in. */
export type Connection = { token?: string } & (
  | { supabase: SupabaseClient }
  | ({ url: string; key: string } & SupabaseClientOptions<"public">)
);

export function connect({ token, ...connection }: Connection, validators: Validators): Lenser {
  return lenserOn("supabase" in connection ? connection.supabase : createSupabase(connection), validators, token);
}

function createSupabase({ url, key, ...options }: Extract<Connection, { url: string }>): SupabaseClient {
  // supabase-js will not start without a WebSocket class, which Node 20 lacks. Lenser polls, and opens none.
  const realtime = "WebSocket" in globalThis ? {} : { transport: class {} as never };
  return createClient(url, key, { realtime, ...options });
}
