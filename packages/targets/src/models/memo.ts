import { createHash } from "node:crypto";
import type { Json } from "@lenser/contract";
import { batched } from "./batch.ts";

const CACHE_BATCH = { waitMs: 1, maxItems: 500 };

/** Keys are SHA-256 hashes in hex. `put` replaces an entry that is already there. */
export interface ModelCache {
  get(keys: string[]): Promise<Map<string, Json>>;
  put(entries: Map<string, Json>): Promise<void>;
}

/**
 * Gives what `settle` makes of the text cached for `question`, and stores that if it is new. Nothing is stored when it
 * throws. Callers who bring the same question meanwhile share the outcome.
 */
type Memo = (question: object, settle: (cached: string | undefined) => Promise<string>) => Promise<string>;

export function createMemo(cache: ModelCache): Memo {
  const inFlight = new Map<string, Promise<string>>();
  const get = batched(CACHE_BATCH, (keys: string[]) => cache.get(keys));
  const put = batched(CACHE_BATCH, (entries: [string, string][]) => cache.put(new Map(entries)));

  async function lookUp(key: string, settle: Parameters<Memo>[1]): Promise<string> {
    const cached = (await get(key)).get(key);
    const answer = await settle(typeof cached === "string" ? cached : undefined);
    if (answer !== cached) await put([key, answer]);
    return answer;
  }

  return (question, settle) => {
    const key = createHash("sha256").update(JSON.stringify(question)).digest("hex");
    const answer = inFlight.get(key) ?? lookUp(key, settle).finally(() => inFlight.delete(key));
    inFlight.set(key, answer);
    return answer;
  };
}
