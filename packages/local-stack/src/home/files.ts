import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { codeOf, StackError } from "../errors.ts";

const UNUSABLE_HOME_CODES = new Set(["EACCES", "EPERM", "EROFS", "ENOSPC", "ENOTDIR", "EEXIST", "ENOENT"]);

export function createHome(home: string): void {
  mkdirSync(home, { recursive: true, mode: 0o700 });
  const gitignore = join(home, ".gitignore");
  if (!existsSync(gitignore)) writeFileSync(gitignore, "*\n");
}

/** Runs work on the home's files, and words the file system's refusals for the user. */
export async function explainingFileErrors<T>(home: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Error && UNUSABLE_HOME_CODES.has(codeOf(error) ?? ""))) throw error;
    const advice = "Set LENSER_HOME to a folder that this user can write to.";
    throw new StackError(`Cannot use ${home} as Lenser's home (${error.message}). ${advice}`, { cause: error });
  }
}

export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** Readers see the whole file or none of it, also after a power cut. */
export function writePrivateJson(path: string, value: object): void {
  const draft = `${path}.${randomUUID()}`;
  writeFileSync(draft, `${JSON.stringify(value, null, 2)}\n`, { mode: 0o600, flush: true });
  renameSync(draft, path);
}
