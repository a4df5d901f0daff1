import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { repositoryRoot } from "../support/cli.ts";

export const migrationsDir = join(repositoryRoot, "supabase", "migrations");

/** By file name. Line ends do not count, since a checkout may change them. */
export function migrationDigests(): Record<string, string> {
  const digest = (name: string): string =>
    createHash("sha256")
      .update(readFileSync(join(migrationsDir, name), "utf8").replaceAll("\r", ""))
      .digest("hex")
      .slice(0, 16);
  return Object.fromEntries(readdirSync(migrationsDir).map((name) => [name, digest(name)]));
}
