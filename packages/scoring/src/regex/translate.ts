import { ConfigError } from "../config-error.ts";
import { ANY_CHARACTER, type Dialect, UNICODE_CLASSES } from "./dialects.ts";

const ESCAPE = String.raw`\\(?:x\p{AHex}{2}|u\p{AHex}{4}|U\p{AHex}{8}|[pP]\{[\w=]+\}|k<\w+>|[0-7]{3}|0[0-7]?|\d\d?|.)`;
const CLASS = String.raw`\[\^?\]?(?:\\.|[^\]\\])*\]`;
const GROUP = String.raw`\(\?(?:#[^)]*\)|P=\w+\)|P?<\w+>|<?[=!]|[aimsux]*(?:-[imsx]+)?:|.?)`;
const TOKEN = new RegExp(String.raw`${ESCAPE}|${CLASS}|${GROUP}|\{(?:\d*,\d*|\d+)\}|.`, "suy");
const CLASS_MEMBER = new RegExp(`${ESCAPE}|.`, "gsu");
const LEADING_FLAGS = /^(?:\s*(?=\(\?[aimsu]*x))?(?:\(\?[aimsux]+\))+/;
const CONTROL_ESCAPES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

export interface Translation {
  source: string;
  ignoreCase: boolean;
}

/** Rewrites a pattern from Python's syntax into an engine's, so that every engine gives it the same meaning. */
export function translate(pattern: string, dialect: Dialect): Translation {
  const leadingFlags = LEADING_FLAGS.exec(pattern)?.[0] ?? "";
  const flagsByDepth = [leadingFlags];
  let source = "";
  TOKEN.lastIndex = leadingFlags.length;
  for (let token = TOKEN.exec(pattern)?.[0]; token !== undefined; token = TOKEN.exec(pattern)?.[0]) {
    const flags = flagsByDepth.at(-1) ?? "";
    if (flags.includes("x") && token === "#") TOKEN.lastIndex = `${pattern}\n`.indexOf("\n", TOKEN.lastIndex);
    if (token.startsWith("(?#") || (flags.includes("x") && /^[\s#]$/.test(token))) continue;
    if (token === ")") flagsByDepth.pop();
    else if (token.startsWith("(") && !token.endsWith(")")) flagsByDepth.push(flagsWithin(token, flags));
    source += translateToken(token, flags, dialect);
  }
  return { source, ignoreCase: leadingFlags.includes("i") };
}

function flagsWithin(opening: string, outerFlags: string): string {
  const [, on = "", off = ""] = /^\(\?(\w*)-?(\w*):$/.exec(opening) ?? [];
  return [...outerFlags, ...on].filter((flag) => !off.includes(flag)).join("");
}

function translateToken(token: string, flags: string, dialect: Dialect): string {
  if (token.startsWith("(?")) return translateGroup(token);
  if (token.startsWith("[")) return translateClass(token, flags, dialect);
  if (token.startsWith("\\")) return translateEscape(token, flags, dialect);
  if (token === ".") return flags.includes("s") ? ANY_CHARACTER : "[^\\n]";
  if (token === "^" && flags.includes("m")) return dialect.lineStart;
  if (token === "$" && flags.includes("m")) return dialect.lineEnd;
  return "{}]".includes(token) ? `\\${token}` : token.replace("{,", "{0,");
}

function translateGroup(opening: string): string {
  if (opening.startsWith("(?P=")) return `\\k<${opening.slice(4, -1)}>`;
  if (/^\(\?(?:P?<\w+>|<?[=!])$/.test(opening)) return opening.replace("(?P", "(?");
  if (!opening.endsWith(":")) {
    throw new ConfigError(`"${opening}" is not supported here; flags such as (?i) go at the start`);
  }
  if (/-.*i/.test(opening)) return "(?-i:";
  return opening.includes("i") ? "(?i:" : "(?:";
}

function translateClass(token: string, flags: string, dialect: Dialect): string {
  const [, negation, members] = /^\[(\^|(?!\^))(.+)\]$/s.exec(token) ?? [];
  if (members === undefined) throw new ConfigError('a "[" has no closing "]"');
  if (/\[:[a-z]+:$/.test(members)) throw new ConfigError("classes such as [:alpha:] are not supported");
  // A hyphen beside a shorthand, as in [\w-.], is a plain hyphen and must not form a range with its expansion.
  const parts = members.match(CLASS_MEMBER) ?? [];
  const isShorthand = (part = ""): boolean => /^\\(?:[dws]$|p\{)/i.test(part);
  const translated = parts.map((part, index) => {
    if (part.startsWith("\\")) return classMembers(part, flags, dialect);
    const isPlainHyphen = part === "-" && (isShorthand(parts[index - 1]) || isShorthand(parts[index + 1]));
    return isPlainHyphen || "[]".includes(part) ? `\\${part}` : part;
  });
  return `[${negation}${translated.join("")}]`;
}

function translateEscape(token: string, flags: string, dialect: Dialect): string {
  if (token === "\\A") return "^";
  if (token === "\\Z" || token === "\\z") return "$";
  if (token === "\\b" || token === "\\B") {
    return dialect.boundary(token === "\\b", `[${classMembers("\\w", flags, dialect)}]`);
  }
  const isBackreference = /^\\(?:[1-9]\d?|k<\w+>)$/.test(token);
  return isBackreference ? token : `[${classMembers(token, flags, dialect)}]`;
}

/** What an escape stands for, as it is written inside a class. */
function classMembers(token: string, flags: string, dialect: Dialect): string {
  const name = token.slice(1);
  const unicodeClass = UNICODE_CLASSES[name];
  if (unicodeClass) return flags.includes("a") ? token : unicodeClass;
  return /^p\{/i.test(name) ? token : dialect.codePoint(escapedCodePoint(name));
}

function escapedCodePoint(name: string): number {
  if (/^[xuU]./.test(name)) return Number.parseInt(name.slice(1), 16);
  if (/^[0-7]+$/.test(name)) return Number.parseInt(name, 8);
  const codePoint = /^[a-z\d]/i.test(name) ? CONTROL_ESCAPES[name] : name.codePointAt(0);
  if (codePoint === undefined) throw new ConfigError(`"\\${name}" is not a known escape`);
  return codePoint;
}
