import { CaseError, type Json } from "@lenser/contract";
import { parseWhole } from "../json/read.ts";
import { evaluate } from "./engine.ts";

// JSON would turn each of these into null or {}, which hides what went wrong.
const ENCODE = `(value) => JSON.stringify(value instanceof Promise ? "a promise" : value, (_, part) =>
  typeof part === "number" && !Number.isFinite(part) ? String(part) : part) ?? '"undefined"'`;

/** Calls the JavaScript function in `source`, with no I/O and nothing kept from earlier calls. */
export async function callInSandbox(subject: string, source: string, argument: Json): Promise<Json> {
  // Parsed from JSON, since `__proto__` is not an ordinary key in a literal.
  const parsedArgument = `JSON.parse(${JSON.stringify(JSON.stringify(argument))})`;
  const result = parseWhole(await evaluate(subject, `(${ENCODE})(${asExpression(source)}(${parsedArgument}))`));
  if (result === undefined) throw new CaseError(`${subject} returned a value that is too large or too deep`);
  return result;
}

/** Why `source` is not a function that `callInSandbox` can call, or undefined when it is. */
export async function functionFault(source: string): Promise<string | undefined> {
  const rule = "must be one function of one object, such as ({ output, expected }) => output === expected";
  try {
    const probe = `((f) => String(typeof f === "function" && f.length <= 1))(${asExpression(source)})`;
    return (await evaluate("reading it", probe)) === "true" ? undefined : rule;
  } catch (error) {
    if (error instanceof CaseError) return `${rule}; ${error.message}`;
    throw error;
  }
}

function asExpression(source: string): string {
  return `(${source.trim().replace(/;$/, "")}\n)`;
}
