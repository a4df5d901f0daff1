import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** This file is run both from the source tree and from dist, so the root is searched for. */
function findRoot(folder: string): string {
  if (existsSync(join(folder, "supabase", "migrations")) || dirname(folder) === folder) return folder;
  return findRoot(dirname(folder));
}

const root = findRoot(dirname(fileURLToPath(import.meta.url)));

export const migrationsDir = join(root, "supabase", "migrations");
export const dashboardDir = join(root, "dist", "dashboard");
export const examplesDir = join(root, "examples");

export function packageVersion(): string {
  return JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version;
}
