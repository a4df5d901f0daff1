import { lookup } from "node:dns";
import type { LookupFunction } from "node:net";
import { limits, RunError } from "@lenser/contract";
import { createExchange, type Reply } from "../calls/exchange.ts";
import { type HostPolicy, literalAddress } from "./host-policy.ts";

/** POSTs a JSON body, or GETs when there is none, and connects only where the policy allows. */
export type GuardedExchange = (url: URL, body: string | undefined, signal: AbortSignal) => Promise<Reply>;

export function createGuardedExchange(policy: HostPolicy): GuardedExchange {
  const exchange = createExchange();
  return async (url, body, signal) => {
    // A socket looks up names only, so an address is checked here.
    const address = literalAddress(url);
    if (address && !policy(url, address)) throw refusal(url);
    const headers = { "user-agent": "lenser", ...(body !== undefined && { "content-type": "application/json" }) };
    return exchange({ url, headers, body, maxBytes: limits.valueBytes, lookup: guardedLookup(url, policy), signal });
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
