import { existsSync, mkdtempSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { StackError } from "../errors.ts";
import { readIfPresent } from "../home/files.ts";
import { runProgram } from "./programs.ts";

const MAJOR_VERSION = "17";
const DRAFT_PREFIX = "postgres-draft-";
const INITDB_ARGUMENTS = [
  "--username=postgres",
  "--encoding=UTF8",
  // Unicode case rules that do not depend on the locales that this machine has.
  "--locale-provider=builtin",
  "--builtin-locale=C.UTF-8",
];

export function dataDirOf(home: string): string {
  return join(home, "postgres");
}

export function hasCluster(home: string): boolean {
  return existsSync(dataDirOf(home));
}

export function refuseForeignCluster(home: string): void {
  if (!hasCluster(home)) return;
  const version = readIfPresent(join(dataDirOf(home), "PG_VERSION"))?.trim();
  if (version === MAJOR_VERSION) return;
  const found = version ? `holds data of Postgres ${version}` : "is not a Postgres data folder";
  throw new StackError(
    `${dataDirOf(home)} ${found}, and this Lenser runs Postgres ${MAJOR_VERSION}. ` +
      "Upgrade Lenser, or set another LENSER_HOME.",
  );
}

/** Builds the data folder under another name and then renames it, so that a kill never leaves half of one. */
export async function createCluster(home: string, password: string, platform = process.platform): Promise<void> {
  await removeDrafts(home);
  const draft = mkdtempSync(join(home, DRAFT_PREFIX));
  if (platform === "win32") {
    // initdb gives up an administrator's rights by itself, where `postgres --single` refuses them.
    const passwordFile = `${draft}.password`;
    writeFileSync(passwordFile, password);
    await runProgram("initdb", draft, [...INITDB_ARGUMENTS, `--pwfile=${passwordFile}`]).finally(() =>
      rm(passwordFile),
    );
  } else {
    // Started as root, initdb runs as a user who cannot read a file in the home.
    await runProgram("initdb", draft, INITDB_ARGUMENTS);
    await setPassword(draft, password);
  }
  writeFileSync(join(draft, "pg_hba.conf"), "host all all 127.0.0.1/32 scram-sha-256\n");
  renameSync(draft, dataDirOf(home));
}

/** Works on a stopped cluster, and needs no earlier password. */
export async function setPassword(dataDir: string, password: string): Promise<void> {
  const args = ["--single", "-c", "exit_on_error=on", "-c", "log_min_error_statement=panic", "postgres"];
  // Key stretching protects a password that can be guessed. On this random one it only slows every connection.
  await runProgram("postgres", dataDir, args, `set scram_iterations = 1; alter role postgres password '${password}'\n`);
}

async function removeDrafts(home: string): Promise<void> {
  const drafts = readdirSync(home).filter((name) => name.startsWith(DRAFT_PREFIX));
  // The initdb of a killed process may still be writing to its draft. One that will not go does no harm.
  await Promise.allSettled(drafts.map((name) => rm(join(home, name), { recursive: true, maxRetries: 3 })));
}
