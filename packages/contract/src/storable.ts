import type { Json } from "./json.ts";
import { limits } from "./limits.ts";

// JSON.stringify escapes exactly what Postgres refuses: NUL and lone surrogates. Escaped backslashes are skipped whole.
const BACKSLASH_OR_REFUSED_ESCAPE = /\\\\|\\u(?:0000|d[89a-f][0-9a-f]{2})/g;

/** JSON text that Postgres accepts: NUL and lone surrogates become U+FFFD, in keys too. */
export function toStorableJson(value: unknown): string {
  const text = JSON.stringify(value);
  if (!text.includes("\\u")) return text;
  return text.replace(BACKSLASH_OR_REFUSED_ESCAPE, (found) => (found === "\\\\" ? found : "\uFFFD"));
}

/** The limit that a value is past, worded to follow its name ("the input …"), or undefined when it fits. */
export function exceededLimit(value: Json): string | undefined {
  if (isDeeperThan(value, limits.nesting)) return `is nested deeper than the limit of ${limits.nesting} levels`;
  const text = typeof value === "string" ? value : JSON.stringify(value);
  const mayBeTooLarge = text.length * 3 > limits.valueBytes;
  if (mayBeTooLarge && new TextEncoder().encode(text).length > limits.valueBytes) {
    return "is larger than the limit of 4 MiB a value";
  }
  return undefined;
}

function isDeeperThan(value: Json, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((child) => isDeeperThan(child, levels - 1));
}
