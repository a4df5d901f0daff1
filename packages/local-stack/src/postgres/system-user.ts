import { lchownSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";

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
  // The folder itself goes last, so that an interrupted handover is taken up again.
  for (const name of [...readdirSync(dataDir, { recursive: true, encoding: "utf8" }), "."]) {
    lchownSync(join(dataDir, name), NOBODY.uid, NOBODY.gid);
  }
  return NOBODY;
}
