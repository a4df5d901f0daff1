import { LenserError } from "@lenser/contract";
import type { SupabaseClient } from "@supabase/supabase-js";
import { OUTAGE_MS } from "./waiting.ts";

const RETRY_MS = 250;
const READS = /^fn_(get_|list_|export_|search_|group_|rank_|compare_(runs|with_report|reviews)$)/;
// These do the same when repeated, or take an upload, which can be taken only once.
const SAFE_WRITES = /^fn_(import_|upload_rows|set_evaluation_baseline|register_runner)/;
// PostgREST's word that it has no database, or Postgres' own.
const OUTAGE_CODE = /^(PGRST00[0-3]|08|57P0)/;
// The SDK sends its chunks in order, so it meets these only when an outage took an upload, or the answer about one.
const LOST_UPLOAD = /^(There is no upload|p_rows_before)/;

/** The same client, but it sits out a restart of the database: a command cannot be clicked again, as a page can. */
export function retryingSupabase(supabase: SupabaseClient, onOutage: () => void): SupabaseClient {
  let hasAnswered = false;

  async function rpc(name: string, args: object): Promise<unknown> {
    const startedAt = Date.now();
    while (true) {
      const reply = await supabase.rpc(name, args);
      hasAnswered ||= !reply.error || Boolean(reply.error.code);
      if (!reply.error) return reply;
      if (LOST_UPLOAD.test(reply.error.message)) {
        throw new LenserError("The database went away during an upload. Nothing is half stored: run the command again");
      }
      // A server that has never answered is more likely misspelled than briefly away.
      const isOutage = reply.error.code ? OUTAGE_CODE.test(reply.error.code) : hasAnswered;
      const mayRepeat = READS.test(name) || SAFE_WRITES.test(name);
      if (!isOutage || !mayRepeat || Date.now() - startedAt > OUTAGE_MS) return reply;
      onOutage();
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
  return Object.assign(Object.create(supabase), { rpc });
}
