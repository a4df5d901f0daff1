import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import pg from "pg";
import { expect, onTestFinished } from "vitest";
import { Project, repositoryRoot } from "./cli.ts";
import { type ModelServerOptions, startModelServer } from "./model-server.ts";

/** The fenced blocks of a page. The label is what follows the language, as in "csv cases.csv". */
export function blocksOf(page: string) {
  const text = readFileSync(join(repositoryRoot, page), "utf8");
  return [...text.matchAll(/^```(\w+) ?(.*)\n([\s\S]*?)^```$/gm)].map(([, language, label, body]) => ({
    language,
    label,
    body,
  }));
}

interface PageOptions {
  chat?: ModelServerOptions["chat"];
  /** What the reader is told to set. */
  env?: Record<string, string>;
  /** Of this repository's dependencies, those that the reader is told to install. */
  packages?: string[];
  /** Changes each block as the reader is told to. */
  adapt?(body: string): string;
  /** Gets what each block printed. */
  onBlock?(printed: string): void;
}

/**
 * Follows a page as a reader would, in a project that has Lenser installed and serving, and a model that repeats its
 * prompt. A block labelled with a file's name is written. Each line of a plain `sh` block is run, and must exit 0 or as
 * its comment "# exits N" says. A `sql` block is run. A block labelled "result" must be in what the one before it gave.
 * Returns how many blocks were run.
 */
export async function followPage(page: string, options: PageOptions = {}): Promise<number> {
  return (await startReader(options)).follow(page);
}

/** The project in which `followPage` works, for a test that goes on in it. */
export async function startReader({ chat, env, packages = [], adapt = (body) => body, onBlock }: PageOptions = {}) {
  const models = await startModelServer({ chat });
  const project = installedProject({ OPENAI_BASE_URL: models.url, ...env }, packages);
  onTestFinished(() => project.remove().then(models.close));
  await project.serve();
  const databaseUrl = JSON.parse((await project.run("status", "--format", "json")).stdout).database_url;

  async function follow(page: string): Promise<number> {
    let [given, blocksRun] = ["", 0];
    for (const { language, label, body: written } of blocksOf(page)) {
      const body = adapt(written);
      if (label === "result") expect(given).toContain(body.trim());
      else if (label.includes(".")) project.write({ [label]: body });
      else if (label === "" && (language === "sh" || language === "sql")) {
        given = language === "sh" ? await runLines(project, body) : await runSql(databaseUrl, body);
        onBlock?.(given);
        blocksRun += 1;
      }
    }
    return blocksRun;
  }
  return {
    project,
    follow,
    sh: (script: string) => runLines(project, script),
    sql: (statements: string) => runSql(databaseUrl, statements),
  };
}

function installedProject(env: Record<string, string>, packages: string[]): Project {
  const project = new Project(env);
  const bin = join(project.folder, "node_modules", ".bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(repositoryRoot, join(project.folder, "node_modules", "lenser-evals"));
  symlinkSync(join(repositoryRoot, "bin", "lenser.js"), join(bin, "lenser"));
  for (const name of packages) {
    const link = join(project.folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(dirname(createRequire(import.meta.url).resolve(`${name}/package.json`)), link);
  }
  project.env.PATH = bin + delimiter + process.env.PATH;
  return project;
}

async function runLines(project: Project, script: string): Promise<string> {
  let printed = "";
  for (const line of script.trim().split("\n")) {
    const { code, stdout, stderr } = await new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
      execFile("sh", ["-c", line], { cwd: project.folder, env: project.variables() }, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr }),
      );
    });
    expect(code, `${line}\n${stderr}`).toBe(Number(/# exits (\d)/.exec(line)?.[1] ?? 0));
    printed += stdout;
  }
  return printed;
}

/** Gives the last statement's rows, once all the work that the block queued has finished. */
async function runSql(databaseUrl: string, statements: string): Promise<string> {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  try {
    const results = [await client.query(statements)].flat();
    const waiting = async () => (await client.query("select fn_get_worker_status() as status")).rows[0].status.waiting;
    await expect.poll(waiting, { timeout: 60_000 }).toBe(0);
    return (results.at(-1)?.rows ?? []).map((row) => Object.values(row).join(" ")).join("\n");
  } finally {
    await client.end();
  }
}
