import { type Database, LenserError, type Page, pageOf, toStorableJson } from "@lenser/contract";
import type { SupabaseClient } from "@supabase/supabase-js";
import { z } from "zod";

type Functions = Database["public"]["Functions"];
type RpcName = keyof Functions;
// The generated types cannot say that an argument may be null, nor take a narrower type for JSON.
type Args<Name extends RpcName> = { [Key in keyof Functions[Name]["Args"]]: unknown };

/** The server refused a call or could not be reached. */
export class RpcError extends LenserError {
  override name = "RpcError";
  /** 42501: not allowed. P0002: not found. 22023: a bad argument. Empty when no answer came. */
  readonly code: string;

  constructor(message: string, code: string) {
    super(message);
    this.code = code;
  }
}

export interface PageOptions {
  /** The `next_cursor` of the page before. */
  cursor?: string | null;
  limit?: number;
}

export interface WorkspaceOption {
  /** Without it, lists show all that the caller may use, and new things are the caller's alone. */
  workspaceId?: string | null;
}

export class Rpc {
  readonly #supabase: SupabaseClient;

  constructor(supabase: SupabaseClient) {
    this.#supabase = supabase;
  }

  async call<Name extends RpcName, Reply>(name: Name, args: Args<Name>, reply: z.ZodType<Reply>): Promise<Reply> {
    return this.callAsIs(name, JSON.parse(toStorableJson(args)), reply);
  }

  /** For arguments that Postgres is known to accept. */
  async callAsIs<Name extends RpcName, Reply>(name: Name, args: Args<Name>, reply: z.ZodType<Reply>): Promise<Reply> {
    const { data, error } = await this.#supabase.rpc(name, args);
    if (error)
      throw new RpcError(error.code ? error.message : `No answer from Lenser: ${error.message}`, error.code ?? "");
    return reply.parse(data);
  }

  async perform<Name extends RpcName>(name: Name, args: Args<Name>): Promise<void> {
    await this.call(name, args, z.unknown());
  }

  page<Name extends RpcName, Item>(
    name: Name,
    args: Args<Name>,
    item: z.ZodType<Item>,
    { cursor, limit }: PageOptions = {},
  ): Promise<Page<Item>> {
    return this.call(name, { ...args, p_cursor: cursor ?? undefined, p_limit: limit }, pageOf(item));
  }
}

/** Every item of a list. The next page is fetched while the current one is read. */
export async function* allItems<Item>(list: (page: PageOptions) => Promise<Page<Item>>): AsyncGenerator<Item> {
  let next: Promise<Page<Item>> | undefined = list({});
  while (next) {
    const { items, next_cursor }: Page<Item> = await next;
    next = next_cursor === null ? undefined : list({ cursor: next_cursor });
    next?.catch(() => {}); // Awaited above, unless the reader stops first.
    if (next) await letRequestsOut();
    yield* items;
  }
}

/** Node writes to a socket only between turns of its event loop, and a loop over rows in memory takes no turns. */
export function letRequestsOut(): Promise<void> {
  const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => unknown }; // No browser has it.
  return new Promise((resolve) => (setImmediate ? setImmediate(resolve) : resolve()));
}
