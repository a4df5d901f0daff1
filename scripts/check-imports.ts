// Fails when a package imports one that it may not. Tests may import anything.

import { readdirSync, readFileSync } from "node:fs";
import { importFaults } from "./import-rules.ts";

const sources = ["packages", "apps"]
  .flatMap((group) => readdirSync(group).map((name) => `${group}/${name}/src`))
  .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => `${folder}/${file}`))
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => /(?<!\.test)\.tsx?$/.test(path));

const faults = sources.flatMap((path) => importFaults(path, readFileSync(path, "utf8")));
console.log(faults.join("\n") || `The imports of ${sources.length} files keep to the rules.`);
process.exitCode = faults.length > 0 ? 1 : 0;
