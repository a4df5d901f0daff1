import { asText, isJsonObject, type Json } from "@lenser/contract";

export function pretty(value: Json): string {
  return typeof value === "string" ? value : JSON.stringify(value, null, 2);
}

export function oneLine(value: Json): string {
  const entries = isJsonObject(value) ? Object.entries(value).map(([key, child]) => `${key}: ${asText(child)}`) : [];
  return (entries.join(" · ") || asText(value ?? "")).slice(0, 300);
}

export function formatTime(time: string): string {
  return new Date(time).toLocaleString(undefined, {
    month: "short",
    day: "numeric",
    hour: "2-digit",
    minute: "2-digit",
  });
}
