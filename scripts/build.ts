// Builds dist: the CLI, the SDK and the dashboard.

import { readFile, rm, writeFile } from "node:fs/promises";
import { build as bundle } from "esbuild";
import { build as buildDashboard } from "vite";

const { dependencies } = JSON.parse(await readFile("package.json", "utf8"));

await rm("dist", { recursive: true, force: true });
await bundle({
  entryPoints: { cli: "apps/cli/src/main.ts", sdk: "apps/cli/src/sdk.ts" },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: Object.keys(dependencies),
});
await buildDashboard({ root: "apps/dashboard", logLevel: "warn" });
await import("./build-declarations.ts");
// Written last, so that a build that was cut short does not count as one.
await writeFile("dist/.built", "");
