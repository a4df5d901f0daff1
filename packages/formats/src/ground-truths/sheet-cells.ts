import { asText, type Json, tryParseJson } from "@lenser/contract";
import { STARTS_A_FORMULA } from "../csv/csv-line.ts";

// A cell has only text, so these say how it holds a list, a table, a blank and a value that is not scored.

export type EmptyCells = "blank" | "not_scored";

const NOT_SCORED = "(not scored)";
const BLANK = "(blank)";

/** Undefined for a cell that is not scored. */
export function valueOfCell(cell: string, emptyCells: EmptyCells = "blank"): Json | undefined {
  const text = cell.trim();
  const marker = text.toLowerCase();
  if (marker === NOT_SCORED || (text === "" && emptyCells === "not_scored")) return undefined;
  if (marker === BLANK || text === "") return null;
  if (text === "true" || text === "false") return text === "true";
  // Only a number that writes itself the same way, so that 00123 and 4.500 stay as they were typed.
  if (Number.isFinite(Number(text)) && String(Number(text)) === text) return Number(text);
  return structureIn(text) ?? unprotected(cell);
}

export function cellOfValue(value: Json | undefined): string | number | boolean | null {
  if (value === undefined) return NOT_SCORED;
  if (typeof value === "string") return protectedText(value);
  return typeof value === "object" && value !== null ? asText(value) : value;
}

/** Puts an apostrophe before text that would be read back as something else. csvLine does so for a formula. */
export function protectedText(text: string): string {
  return looksLikeValue(text) || unprotected(text) !== text ? `'${text}` : text;
}

export function unprotected(cell: string): string {
  const rest = cell.replace(/^'+/, "");
  return rest !== cell && (STARTS_A_FORMULA.test(rest) || looksLikeValue(rest)) ? cell.slice(1) : cell;
}

/** Such as a table with a bracket missing, or as Python prints it. */
export function isBrokenTable(cell: string): boolean {
  return /^\s*(?:\[\s*)?\{\s*["']/.test(cell) && structureIn(cell.trim()) === undefined;
}

function looksLikeValue(cell: string): boolean {
  const text = cell.trim();
  return [NOT_SCORED, BLANK].includes(text.toLowerCase()) || structureIn(text) !== undefined;
}

function structureIn(text: string): Json | undefined {
  return /^[[{]/.test(text) ? tryParseJson(text) : undefined;
}
