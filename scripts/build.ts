// Builds dist: the CLI, the programs that it starts, the SDK with its types, the web pages and their licences.

import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { transform } from "esbuild";
import { type BuildOptions, build, type Plugin, type RolldownOutput } from "rolldown";
import { build as buildWithVite } from "vite";
import { licencesOf } from "./licences.ts";

/** Files that start a process or a thread, by their path in dist. */
const PROGRAMS = {
  cli: "apps/cli/src/main.ts",
  // Beside the chunk that starts it.
  "chunks/thread-entry": "apps/worker/src/threads/scoring-thread.ts",
  "hosts/node-child": "packages/runner/src/hosts/node-child.ts",
};
/** Files that are used as they are, by their path in dist. */
const COPIES = { "hosts/lenser_host.py": "packages/runner/python/lenser_host.py" };

// Development dependencies are bundled, and users do not install them. The SDK needs these installed, but the CLI
// bundles them too: as hundreds of small files they slow its every start.
const BUNDLED_IN_CLI = [
  "zod",
  "@supabase/supabase-js",
  "json-p3",
  "re2js",
  "lossless-json",
  "fastest-levenshtein",
  "munkres",
];
// Optional parts of bundled libraries, which Lenser never reaches.
const NEVER_LOADED = ["pg-native", "typescript", "pgsql-parser", "@supabase/lite/sqlite"];

/** Changes the source of a library's files as they are bundled. */
function rewriting(name: string, id: RegExp, rewrite: (code: string) => Promise<string> | string): Plugin {
  return { name, transform: { filter: { id }, handler: async (code) => ({ code: await rewrite(code) }) } };
}

const plugins = [
  // The embedded API prints each error that it also returns, and has no setting against that.
  rewriting(
    "silence @supabase/lite",
    /node_modules[\\/]@supabase[\\/]lite[\\/]dist[\\/].*\.js$/,
    async (code) => (await transform(code, { pure: ["console.error"], minifySyntax: true })).code,
  ),
  // Graphile Worker would load a YAML parser, to look for settings of its own in the user's project.
  rewriting(
    "Graphile Worker without a config file",
    /node_modules[\\/]graphile-worker[\\/]dist[\\/]config\.js$/,
    (code) => code.replace('require("cosmiconfig")', "{ cosmiconfigSync: () => ({ search: () => null }) }"),
  ),
  // node-postgres asks `Response` whether it runs on Cloudflare, which makes Node load its whole HTTP client.
  rewriting(
    "node-postgres on Node",
    /node_modules[\\/]pg[\\/]lib[\\/]stream\.js$/,
    async (code) => (await transform(code, { define: { Response: "undefined" } })).code,
  ),
];

const packages = (names: string[]): RegExp[] => names.map((name) => RegExp(`^${name}(/|$)`));
const dependencies = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies);

/** Gives the files that went into the bundle. */
function sourcesOf({ output }: RolldownOutput): string[] {
  return output.flatMap((file) => (file.type === "chunk" ? file.moduleIds : [])).filter((id) => !id.startsWith("\0"));
}

/** What is imported on demand goes into chunks, so that no start pays for it. Names stay, for stack traces. */
async function bundleProgram(name: string, source: string): Promise<string[]> {
  const options: BuildOptions = {
    input: { [name]: source },
    platform: "node",
    preserveEntrySignatures: "allow-extension", // So that all that an entry loads is in its one file.
    external: packages([...dependencies.filter((each) => !BUNDLED_IN_CLI.includes(each)), ...NEVER_LOADED]),
    transform: { target: "node20" },
    plugins,
    output: { dir: "dist", chunkFileNames: "chunks/[name]-[hash].js", minify: { mangle: false }, comments: false },
  };
  return sourcesOf(await build(options));
}

async function bundleSdk(): Promise<string[]> {
  const options: BuildOptions = {
    input: "apps/cli/src/sdk.ts",
    platform: "node",
    external: packages(dependencies),
    transform: { target: "node20" },
    output: { file: "dist/sdk.js", codeSplitting: false },
  };
  return sourcesOf(await build(options));
}

/** Tailwind's base styles go in by way of its plugin, so it is added. */
async function bundleForBrowser(root: string): Promise<string[]> {
  const bundle = (await buildWithVite({ root, logLevel: "warn" })) as RolldownOutput;
  return [...sourcesOf(bundle), createRequire(import.meta.url).resolve("tailwindcss")];
}

rmSync("dist", { recursive: true, force: true });
const sources = await Promise.all([
  ...Object.entries(PROGRAMS).map(([name, source]) => bundleProgram(name, source)),
  bundleSdk(),
  bundleForBrowser("apps/dashboard"),
]);
for (const [path, source] of Object.entries(COPIES)) cpSync(source, `dist/${path}`);
writeFileSync("dist/licences.txt", licencesOf(sources.flat()));
await import("./build-declarations.ts");
// Written last, so that a build that was cut short does not count as one.
writeFileSync("dist/.built", "");
