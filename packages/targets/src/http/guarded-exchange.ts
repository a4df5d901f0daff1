import { lookup } from "node:dns";
import type { LookupFunction } from "node:net";
import { limits, RunError } from "@lenser/contract";
import { exchange, NO_UNDICI_DEADLINES, type Reply } from "../calls/exchange.ts";
import { type HostPolicy, literalAddress } from "./host-policy.ts";

/** POSTs a JSON body, or GETs when there is none, and connects only where the policy allows. */
export type GuardedExchange = (url: URL, body: string | undefined, signal: AbortSignal) => Promise<Reply>;

export async function createGuardedExchange(policy: HostPolicy): Promise<GuardedExchange> {
  const { Agent, Pool } = await import("undici");
  const dispatcher = new Agent({
    factory: (origin) =>
      new Pool(origin, { ...NO_UNDICI_DEADLINES, connect: { lookup: guardedLookup(new URL(origin), policy) } }),
  });
  return async (url, body, signal) => {
    // A socket looks up names only, so an address is checked here.
    const address = literalAddress(url);
    if (address && !policy(url, address)) throw refusal(url);
    const method = body === undefined ? "GET" : "POST";
    const headers = { "user-agent": "lenser", ...(body !== undefined && { "content-type": "application/json" }) };
    return exchange(dispatcher, { url, method, headers, body, maxBytes: limits.valueBytes, signal });
  };
}

/** The socket gets only addresses that passed, so a name cannot resolve one way for the check and another for use. */
function guardedLookup(url: URL, policy: HostPolicy): LookupFunction {
  return (hostname, options, done) => {
    lookup(hostname, { ...options, all: true }, (error, found) => {
      if (error) return done(error, []);
      const allowed = found.filter(({ address }) => policy(url, address));
      if (!allowed[0]) return done(refusal(url), []);
      return options.all ? done(null, allowed) : done(null, allowed[0].address, allowed[0].family);
    });
  };
}

function refusal(url: URL): RunError {
  return new RunError(`${url.host} is not a public host. To let targets reach it, add it to LENSER_ALLOWED_HOSTS`);
}
