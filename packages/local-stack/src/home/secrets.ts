import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { StackError } from "../errors.ts";
import { readIfPresent, writePrivateJson } from "./files.ts";

const secret = z.string().regex(/^[\w-]{32,}$/);
const secretsSchema = z.object({
  databasePassword: secret,
  jwtSecret: secret,
  publishableKey: secret,
  secretKey: secret,
});

export type Secrets = z.infer<typeof secretsSchema>;

/** Undefined when the home has none yet. */
export function readSecrets(home: string): Secrets | undefined {
  const text = readIfPresent(pathOf(home));
  if (text === undefined) return undefined;
  try {
    return secretsSchema.parse(JSON.parse(text));
  } catch {
    throw new StackError(`${pathOf(home)} is damaged. Delete it to get new keys; your data is kept.`);
  }
}

export function generateSecrets(): Secrets {
  const random = (): string => randomBytes(24).toString("hex");
  return {
    databasePassword: random(),
    jwtSecret: random(),
    publishableKey: `sb_publishable_${random()}`,
    secretKey: `sb_secret_${random()}`,
  };
}

export function saveSecrets(home: string, secrets: Secrets): void {
  writePrivateJson(pathOf(home), secrets);
}

export function removeSecrets(home: string): void {
  rmSync(pathOf(home));
}

function pathOf(home: string): string {
  return join(home, "secrets.json");
}
