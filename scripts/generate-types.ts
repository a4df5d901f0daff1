// Writes the database's types as the Supabase CLI generates them. With --check, exits 1 if they are stale instead.
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs, promisify } from "node:util";
import { openStack } from "@lenser/local-stack";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const TYPES_FILE = "packages/contract/src/database.types.ts";

async function generateTypes(home: string): Promise<string> {
  const stack = await openStack({ home, migrationsDir: join(ROOT, "supabase/migrations") });
  try {
    const { stdout } = await promisify(execFile)(
      join(ROOT, "node_modules/.bin/supabase"),
      ["gen", "types", "--lang=typescript", "--schema=public", `--remote=${stack.databaseUrl}`],
      { cwd: ROOT, env: { ...process.env, DO_NOT_TRACK: "1" } },
    );
    return stdout;
  } finally {
    await stack.close();
  }
}

const { values: flags } = parseArgs({ options: { check: { type: "boolean" } } });
const home = await mkdtemp(join(tmpdir(), "lenser-types-"));
const types = await generateTypes(home).finally(() => rm(home, { recursive: true }));
const path = join(ROOT, TYPES_FILE);

if (!flags.check) {
  await writeFile(path, types);
  console.log(`Wrote ${TYPES_FILE}`);
} else if (!existsSync(path) || (await readFile(path, "utf8")) !== types) {
  console.error(`${TYPES_FILE} does not match the migrations. Run \`npm run types\` and commit the result.`);
  process.exitCode = 1;
}
