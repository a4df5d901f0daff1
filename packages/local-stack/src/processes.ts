import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { codeOf } from "./errors.ts";

// Process ids are reused, in a restarted container almost always, so an id alone does not identify a process.

/** Tells a live process from earlier ones with its id, where the system allows. Undefined for a dead one. */
export function birthMarkOf(pid: number): string | undefined {
  if (process.platform !== "linux") return exists(pid) ? "0" : undefined;
  const stat = readProcFile(pid, "stat");
  if (!stat) return undefined;
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  const [state, startTime] = [fields[0], fields[19]];
  return state === "Z" ? undefined : startTime;
}

/** Whether the process is alive and, where the system can tell, was started with this argument. */
export function runsWithArgument(pid: number, argument: string): boolean {
  if (process.platform === "win32") return exists(pid);
  if (process.platform === "linux") return readProcFile(pid, "cmdline").split("\0").includes(argument);
  const { stdout } = spawnSync("ps", ["-ww", "-o", "command=", "-p", String(pid)], { encoding: "utf8" });
  return stdout.split(/\s/).includes(argument);
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

function readProcFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, "utf8");
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ESRCH") return "";
    throw error;
  }
}
