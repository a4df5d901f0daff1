import { existsSync } from "node:fs";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { LenserError } from "@lenser/contract";
import { printLines } from "../console.ts";
import { examplesDir } from "../package-paths.ts";

const FILES = ["lenser.toml", "evals/starter.toml", "evals/agent.mjs"];

export async function init(): Promise<void> {
  const taken = FILES.filter((file) => existsSync(file));
  if (taken.length > 0)
    throw new LenserError(`This project already has ${taken.join(" and ")}, so nothing was written`);
  for (const file of FILES) await cp(join(examplesDir, "starter", file), file);
  await printLines([
    ...FILES.map((file) => `Wrote ${file}`),
    "",
    "Next:",
    "  npx lenser eval --set-baseline   runs the suite, and keeps the result to compare with",
    "  npx lenser eval                  says whether a change made it better or worse",
    "  npx lenser serve                 opens the dashboard",
  ]);
}
