// Works out how to start the process that holds a function.

import { existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, posix, resolve, win32 } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { LenserError } from "@lenser/contract";
import type { Mode } from "./protocol.ts";

const REFERENCE = /^(.+?\.(py|[cm]?[jt]s|[jt]sx))(?::(.+))?$/;

export interface Launch {
  program: string;
  args: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** The descriptors for requests and messages. Python moves its own aside. Node cannot, so it gets two more. */
  channel: [number, number];
}

/** Refuses what is wrong with a reference such as agent.py:answer, as far as shows without loading the file. */
export function locateFunction(reference: string, cwd: string): { path: string; name: string; isPython: boolean } {
  const [, file, extension, name] = REFERENCE.exec(reference) ?? [];
  if (!file || (extension === "py" && !name)) {
    throw new LenserError(`"${reference}" must be a file and a function, as in agent.py:answer or src/agent.ts:answer`);
  }
  const path = resolve(cwd, file);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new LenserError(`There is no file ${path}`);
  return { path, name: name ?? "default", isPython: extension === "py" };
}

export function launchOf(reference: string, cwd: string, mode: Mode): Launch {
  const { path, name, isPython } = locateFunction(reference, cwd);
  const args = [path, name, mode];
  const folders = foldersAround(path, cwd);
  if (isPython) {
    const { program, env } = findPython(folders, process.env, process.platform);
    return {
      program,
      args: [shipped("../../python/lenser_host.py", "lenser_host.py"), ...args],
      cwd,
      env,
      channel: [0, 1],
    };
  }
  const loader = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;
  const tsconfig = folders.map((folder) => join(folder, "tsconfig.json")).find((candidate) => existsSync(candidate));
  return {
    program: process.execPath,
    args: ["--import", loader, shipped("node-child.ts", "node-child.js"), ...args],
    cwd,
    env: { TSX_TSCONFIG_PATH: tsconfig, ...process.env },
    channel: [3, 4],
  };
}

/** The active environment, or else the project's own. Conda's base comes last, since it is active in every shell. */
export function findPython(
  folders: string[],
  env: NodeJS.ProcessEnv,
  platform: NodeJS.Platform,
  exists: (path: string) => boolean = existsSync,
): { program: string; env: NodeJS.ProcessEnv } {
  const paths = platform === "win32" ? win32 : posix;
  const places = platform === "win32" ? ["Scripts/python.exe", "python.exe"] : ["bin/python", "bin/python3"];
  const environments = [
    env.VIRTUAL_ENV,
    env.CONDA_DEFAULT_ENV === "base" ? undefined : env.CONDA_PREFIX,
    ...folders.flatMap((folder) => [paths.join(folder, ".venv"), paths.join(folder, "venv")]),
    env.CONDA_PREFIX,
  ];
  const pathName = Object.keys(env).find((name) => name.toUpperCase() === "PATH") ?? "PATH";
  const searchPath = env[pathName] ?? "";
  const program = environments
    .flatMap((root) => (root ? places.map((place) => paths.join(root, place)) : []))
    .find((path) => exists(path));
  // As activating would, so that the environment's tools are found.
  if (program) return { program, env: { ...env, [pathName]: paths.dirname(program) + paths.delimiter + searchPath } };
  // On Windows, python3 is often a link to the shop.
  const hasPython3 =
    platform !== "win32" && searchPath.split(paths.delimiter).some((folder) => exists(paths.join(folder, "python3")));
  return { program: hasPython3 ? "python3" : "python", env };
}

/** The file's folder and those above it, as far as its repository's root, and then the working folder. */
function foldersAround(path: string, cwd: string): string[] {
  const folders: string[] = [];
  for (let folder = dirname(path); !folders.includes(folder); folder = dirname(folder)) {
    folders.push(folder);
    if (existsSync(join(folder, ".git"))) break;
  }
  return [...folders, cwd];
}

/** A file that is run and not imported. In the build it is in dist/hosts, and this code in dist or dist/chunks. */
function shipped(source: string, built: string): string {
  const here = dirname(fileURLToPath(import.meta.url));
  const places = [join(here, source), join(here, "hosts", built), join(here, "../hosts", built)];
  const found = places.find((place) => existsSync(place));
  if (!found) throw new LenserError(`This installation of Lenser lacks dist/hosts/${built}. Install it again`);
  return found;
}
