import { asText, isJsonObject, type Json, tryParseJson } from "@lenser/contract";

export function pretty(value: Json): string {
  return typeof value === "string" ? value : JSON.stringify(value, null, 2);
}

export function oneLine(value: Json): string {
  const entries = isJsonObject(value) ? Object.entries(value).map(([key, child]) => `${key}: ${asText(child)}`) : [];
  return (entries.join(" · ") || asText(value ?? "")).slice(0, 300);
}

/** What someone typed: an object or a list if it is one, and else the text itself. */
export function typedValue(text: string): Json {
  const parsed = /^\s*[[{]/.test(text) ? tryParseJson(text) : undefined;
  return parsed ?? text;
}

/** Text that was left alone keeps its value, so that editing one field does not turn a number beside it into text. */
export function editedValue(text: string, original: Json): Json {
  if (text === pretty(original)) return original;
  const parsed = typeof original === "number" || typeof original === "boolean" ? tryParseJson(text) : undefined;
  return parsed ?? typedValue(text);
}

/** Keys in one order, so that a difference in order never shows as a difference. */
export function sortedKeys(value: Json): Json {
  if (Array.isArray(value)) return value.map(sortedKeys);
  if (!isJsonObject(value)) return value;
  const entries = Object.entries(value).sort(([a], [b]) => a.localeCompare(b));
  return Object.fromEntries(entries.map(([key, child]) => [key, sortedKeys(child)]));
}

export function commaList(text: string): string[] {
  return text
    .split(",")
    .map((each) => each.trim())
    .filter(Boolean);
}

export function formatTime(time: string): string {
  return new Date(time).toLocaleString(undefined, {
    month: "short",
    day: "numeric",
    hour: "2-digit",
    minute: "2-digit",
  });
}

export function replaceAt<Item>(items: Item[], index: number, item: Item): Item[] {
  return items.map((old, at) => (at === index ? item : old));
}
