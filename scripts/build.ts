// Builds dist: the CLI, the SDK with its types, and the dashboard.

import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type BuildOptions, build as bundle } from "esbuild";
import { build as buildDashboard } from "vite";

// Every `lenser eval` loads these. As hundreds of small files they cost it a third of a second more than bundled.
const BUNDLED_IN_CLI = [
  "zod",
  "@supabase/supabase-js",
  "graphile-worker",
  "pg",
  "commander",
  "json-p3",
  "re2js",
  "lossless-json",
  "jose",
  "p-limit",
];
const REQUIRE =
  'import { createRequire as __require_from } from "node:module"; const require = __require_from(import.meta.url);';

const dependencies = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies);
const forNode: BuildOptions = { outdir: "dist", bundle: true, format: "esm", platform: "node", target: "node20" };

/** The licence of each package that one of these files came from. */
function licencesOf(files: string[]): string {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const texts = [...folders].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(`${folder}/${name}`, "utf8")}`),
  );
  return texts.join("\n\n");
}

rmSync("dist", { recursive: true, force: true });
const { metafile } = await bundle({
  ...forNode,
  entryPoints: { cli: "apps/cli/src/main.ts" },
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
  external: [...dependencies.filter((name) => !BUNDLED_IN_CLI.includes(name)), "pg-native", "typescript"],
  banner: { js: REQUIRE },
  metafile: true,
});
writeFileSync("dist/licences.txt", licencesOf(Object.keys(metafile.inputs)));
await bundle({ ...forNode, entryPoints: { sdk: "apps/cli/src/sdk.ts" }, external: dependencies });
await buildDashboard({ root: "apps/dashboard", logLevel: "warn" });
await import("./build-declarations.ts");
// Written last, so that a build that was cut short does not count as one.
writeFileSync("dist/.built", "");
