import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { birthMarkOf } from "../processes.ts";

/** A file that counts only while the process that made it lives. Locks, leases and the server's claim are markers. */
export interface Marker {
  pid: number;
  path: string;
}

type MarkerKind = "lock" | "lease" | "server";

export function addMarker(home: string, kind: MarkerKind): Marker {
  const folder = folderOf(home);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const path = join(folder, [kind, process.pid, birthMarkOf(process.pid), randomBytes(6).toString("hex")].join("-"));
  writeFileSync(path, "", { mode: 0o600 });
  return { pid: process.pid, path };
}

export function removeMarker(marker: Marker): void {
  rmSync(marker.path, { force: true });
}

/** Lists the markers of living processes, and clears away the rest. */
export function liveMarkers(home: string, kind: MarkerKind): Marker[] {
  const folder = folderOf(home);
  if (!existsSync(folder)) return [];
  const live: Marker[] = [];
  for (const name of readdirSync(folder)) {
    const [, itsKind, pid, birthMark] = /^(\w+)-(\d+)-(\d+)-\w+$/.exec(name) ?? [];
    if (itsKind !== kind) continue;
    const marker = { pid: Number(pid), path: join(folder, name) };
    if (birthMarkOf(marker.pid) === birthMark) live.push(marker);
    else removeMarker(marker);
  }
  return live;
}

function folderOf(home: string): string {
  return join(home, "processes");
}
