import { LenserError } from "@lenser/contract";
import { applyMigrations } from "@lenser/local-stack";
import { printLines } from "../console.ts";
import { migrationsDir } from "../package-paths.ts";
import { loadEnvironment } from "../settings/environment.ts";

export async function migrate(): Promise<void> {
  const { DATABASE_URL } = await loadEnvironment();
  if (!DATABASE_URL)
    throw new LenserError("Set DATABASE_URL to the database to migrate. The embedded stack migrates itself.");
  const applied = await applyMigrations(DATABASE_URL, migrationsDir);
  await printLines(applied.length > 0 ? applied.map((name) => `Applied ${name}`) : ["The database is up to date."]);
}
