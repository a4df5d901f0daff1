import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const releases = join(import.meta.dirname, "releases");

export const versions = readdirSync(releases).flatMap((name) => /^(.*)\.sql$/.exec(name)?.[1] ?? []);

/** A file that was kept of a release, by its path in `releases`. */
export function readReleased(path: string): string {
  return readFileSync(join(releases, path), "utf8");
}
