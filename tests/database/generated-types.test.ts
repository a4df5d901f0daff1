import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { repositoryRoot } from "../support/cli.ts";

test("the database types are those that `supabase gen types` writes today", async () => {
  const check = promisify(execFile)("npm", ["run", "types", "--", "--check"], { cwd: repositoryRoot });
  await expect(check).resolves.toBeDefined();
});
