import { lchownSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { messageOf, StackError } from "../errors.ts";

export interface SystemUser {
  uid: number;
  gid: number;
}

const NOBODY: SystemUser = { uid: 65534, gid: 65534 };

/**
 * Postgres refuses to run as root. For root this returns the user to run it as: the data folder's owner, after
 * handing a folder of root's to `nobody`. Anyone else runs Postgres as themselves and gets undefined.
 */
export function unprivilegedOwnerOf(dataDir: string): SystemUser | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const { uid, gid } = statSync(dataDir);
  if (uid !== 0) return { uid, gid };
  handOver(dataDir);
  return NOBODY;
}

function handOver(dataDir: string): void {
  // The folder itself goes last, so that an interrupted handover is taken up again.
  const names = [...readdirSync(dataDir, { recursive: true, encoding: "utf8" }), "."];
  try {
    for (const name of names) lchownSync(join(dataDir, name), NOBODY.uid, NOBODY.gid);
  } catch (cause) {
    throw new StackError(
      `Postgres does not run as root, and its data cannot be given to the user nobody (${messageOf(cause)}). ` +
        "Run Lenser as an ordinary user, or set LENSER_HOME to a folder on a local disk.",
      { cause },
    );
  }
}
