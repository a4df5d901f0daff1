import { readdir } from "node:fs/promises";
import { extname, join } from "node:path";
import { allItems, type NewDocument } from "@lenser/client";
import { LenserError, messageOf } from "@lenser/contract";
import { documentExtensions, FileError, readDocument } from "@lenser/formats";
import { warn } from "../console.ts";
import { openFile } from "../files.ts";
import { clearProgress, showProgress } from "../runs/progress.ts";
import type { Session } from "../session.ts";
import { readOptions } from "../suites/check-suite.ts";
import type { EvalOptions } from "../suites/eval-options.ts";

/** Makes the folder's files the agent's documents, and gives them their ids. With no folder, it keeps those it has. */
export async function replaceDocuments(
  { lenser: { documents }, signal }: Session,
  targetId: string,
  options: EvalOptions,
): Promise<void> {
  if (options.documents) await documents.add(targetId, readFolder(options.documents, options), { replace: true });
  if (options.documents ?? options.idsFrom) {
    await documents
      .assignIds(targetId, options.idsFrom ?? { fileName: true }, {
        signal,
        onProgress: ({ done, total }) => showProgress("Assigning ids", done, total),
      })
      .finally(clearProgress);
  }
  const problems: string[] = [];
  for await (const { file_name, user_defined_id, problem } of allItems((page) => documents.list(targetId, page))) {
    if (problem) problems.push(`${file_name}: ${problem === "missing" ? "no id" : `"${user_defined_id}" is repeated`}`);
  }
  if (problems.length > 0)
    throw new LenserError(["Each document needs an id of its own. See --ids-from.", ...problems].join("\n  "));
}

async function* readFolder(folder: string, { encoding }: EvalOptions): AsyncGenerator<NewDocument> {
  const names = await readdir(folder).catch((error: unknown) => {
    throw new FileError(folder, undefined, `cannot be read as a folder: ${messageOf(error)}`);
  });
  const paths = names
    .filter((name) => !name.startsWith("."))
    .sort()
    .map((name) => join(folder, name));
  const isDocument = (path: string): boolean => documentExtensions.includes(extname(path).toLowerCase());
  if (!paths.some(isDocument)) throw new FileError(folder, undefined, "has no documents");
  for (const path of paths) {
    if (isDocument(path)) yield readDocument(await openFile(path), readOptions({ encoding }));
    else warn(`${path} was not read: it is not a text, Markdown or PDF file.`);
  }
}
