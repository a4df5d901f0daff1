import { openAsBlob } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { messageOf } from "@lenser/contract";
import { OtherSuiteTypeError, readSuite, sourceFromBlob } from "@lenser/formats";
import type { Outcome } from "./outcome.ts";

const ACCURACY_CASES = 9;

/** AgentCI's accuracy suite must load whole, and each other suite be known by the type that starts its file's name. */
export async function checkAgentCi(dataDir: string): Promise<Outcome> {
  const folder = join(dataDir, "agentci");
  const names = (await readdir(folder)).filter((name) => name.endsWith(".toml"));
  const failures: string[] = [];
  for (const name of names) {
    const [type] = name.split("_");
    const expected = type === "accuracy" ? `${ACCURACY_CASES} cases` : `type ${type}`;
    const actual = await describeSuite(join(folder, name));
    if (actual !== expected) failures.push(`${name}: expected ${expected}, got ${actual}`);
  }
  return { name: "agentci", total: names.length, failures };
}

async function describeSuite(path: string): Promise<string> {
  try {
    const suite = await readSuite(sourceFromBlob(path, await openAsBlob(path)));
    let count = 0;
    for await (const _ of suite.rows()) count++;
    return `${count} cases`;
  } catch (error) {
    return error instanceof OtherSuiteTypeError ? `type ${error.suiteType}` : messageOf(error);
  }
}
