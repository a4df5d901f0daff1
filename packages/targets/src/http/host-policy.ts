import { LenserError } from "@lenser/contract";
import ipaddr from "ipaddr.js";

export interface HostSettings {
  /** Each a name, `*.name` or an address, with or without a port; or a range such as `10.0.0.0/8`. */
  allowedHosts: string[];
  allowLoopback: boolean;
}

/** Whether a request for `url` may connect to `address`, which its host resolved to. */
export type HostPolicy = (url: URL, address: string) => boolean;

type Address = ipaddr.IPv4 | ipaddr.IPv6;
type Rule = (url: URL, address: Address) => boolean;

const GLOBAL_UNICAST = ipaddr.parseCIDR("2000::/3");
const NAT64 = ipaddr.parseCIDR("64:ff9b::/96");
const ISATAP_MARK = 0x5efe;

export function createHostPolicy({ allowedHosts, allowLoopback }: HostSettings): HostPolicy {
  const entries = allowedHosts.map((entry) => entry.trim()).filter((entry) => entry !== "");
  const rules = entries.map(parseRule);
  return (url, text) => {
    const address = ipaddr.process(text);
    if (isPublic(address) || (allowLoopback && address.range() === "loopback")) return true;
    return rules.some((rule) => rule(url, address));
  };
}

/** The address that a URL gives in place of a name, if it does. */
export function literalAddress(url: URL): string | undefined {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  return ipaddr.isValid(host) ? host : undefined;
}

function isPublic(address: Address): boolean {
  if (address instanceof ipaddr.IPv4) return address.range() === "unicast";
  const embedsPublicIPv4 = isPublic(ipaddr.fromByteArray(address.toByteArray().slice(12)));
  if (address.match(NAT64)) return embedsPublicIPv4;
  if (address.parts[5] === ISATAP_MARK && !embedsPublicIPv4) return false;
  return address.range() === "unicast" && address.match(GLOBAL_UNICAST);
}

function parseRule(entry: string): Rule {
  if (ipaddr.isValidCIDR(entry)) return rangeRule(entry);
  const host = ipaddr.IPv6.isValid(entry) ? `[${entry}]` : entry;
  const parts = /^(\*\.)?(\[.+\]|[^:/*@?#\s]+)(?::(\d+))?$/.exec(host);
  if (!parts || !URL.canParse(`http://${parts[2]}`)) {
    throw new LenserError(
      `LENSER_ALLOWED_HOSTS: "${entry}" is not a host, host:port, *.domain or range such as 10.0.0.0/8`,
    );
  }
  const [, wildcard, name, port] = parts;
  const allowed = new URL(`http://${name}`);
  const literal = literalAddress(allowed);
  const literalText = literal && ipaddr.process(literal).toString();
  return (url, address) => {
    if (port !== undefined && Number(port) !== portOf(url)) return false;
    if (literalText) return address.toString() === literalText;
    return wildcard ? url.hostname.endsWith(`.${allowed.hostname}`) : url.hostname === allowed.hostname;
  };
}

function rangeRule(entry: string): Rule {
  const range = ipaddr.parseCIDR(entry);
  return (_url, address) => address.kind() === range[0].kind() && address.match(range);
}

function portOf(url: URL): number {
  return Number(url.port || (url.protocol === "https:" ? 443 : 80));
}
