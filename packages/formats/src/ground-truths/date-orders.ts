import type { DateOrder, Json } from "@lenser/contract";

const NUMERIC_DATE = /^\s*(\d{1,2})([/.-])(\d{1,2})\2(?:\d{4}|\d{2})(?:\s|$)/;

/** The orders that the dates anywhere in a value prove, as 15/01/2024 does and 03/01/2024 does not. */
export function dateOrdersIn(value: Json): DateOrder[] {
  if (typeof value === "object" && value !== null) return Object.values(value).flatMap(dateOrdersIn);
  const match = typeof value === "string" ? NUMERIC_DATE.exec(value) : null;
  if (!match) return [];
  const [first, second] = [Number(match[1]), Number(match[3])];
  if (first > 12 === second > 12 || Math.max(first, second) > 31) return [];
  return [first > 12 ? "day_first" : "month_first"];
}
