import type { Json } from "@lenser/contract";
import { ConfigError } from "../config-error.ts";
import { show } from "../reasons.ts";
import { own } from "./equal.ts";

/** The value at a path, or undefined when there is none. A path that can select several gives the list of them. */
export type Resolver = (document: Json) => Json | undefined;

/** Takes JSONPath (`$.a[0]`), JSON Pointer (`/a/0`) and dot notation (`a.0`, `a[0]`). */
export async function compilePath(path: string): Promise<Resolver> {
  if (/^\$(?:$|[.[\s])/.test(path)) return fromJsonPath(path);
  return path.startsWith("/") ? fromPointer(path) : fromDots(path);
}

async function fromJsonPath(path: string): Promise<Resolver> {
  const { compileJsonPath } = await import("./json-path.ts"); // Large, and few rubrics need it.
  const { singular, select } = compileJsonPath(path);
  return (document) => {
    const values = select(document);
    return singular || values.length === 0 ? values[0] : values;
  };
}

function fromPointer(path: string): Resolver {
  if (/~(?![01])/.test(path)) throw new ConfigError(`${show(path)} is not a valid JSON Pointer: write "~" as "~0"`);
  const keys = path.split("/").map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  return (document) => keys.slice(1).reduce(child, document);
}

function fromDots(path: string): Resolver {
  const keys = path
    .replace(/\[(-?\d+)\]/g, ".$1")
    .slice(path.search(/^\[-?\d+\]/) + 1)
    .split(".");
  if (keys.some((key) => /^\*?$|\[(?:[*?'"\]]|[^\]]*$)/.test(key))) {
    const advice = "for wildcards and unusual keys use JSONPath, as in $.items[*].id or $['No.']";
    throw new ConfigError(`${show(path)} is not a valid dot path; ${advice}`);
  }
  return (document) => {
    const underWholePath = own(document, path);
    return underWholePath === undefined ? keys.reduce(child, document) : underWholePath;
  };
}

function child(parent: Json | undefined, key: string): Json | undefined {
  if (!Array.isArray(parent)) return own(parent, key);
  return /^(?:0|-?[1-9]\d*)$/.test(key) ? parent.at(Number(key)) : undefined;
}
