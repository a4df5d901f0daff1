import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { messageOf } from "@lenser/contract";
import { FileError, type SourceFile, sourceFromBlob } from "@lenser/formats";

const CAUSES: Record<string, string> = { ENOENT: "there is no such file", EACCES: "you may not read this file" };

export async function openFile(path: string): Promise<SourceFile> {
  try {
    const stats = await stat(path);
    if (stats.isDirectory()) throw new Error("this is a folder, not a file");
    // A pipe can be read only once, and a file is read twice.
    if (!stats.isFile()) return sourceFromBlob(path, new Blob([await readFile(path)]));
    return { name: path, size: stats.size, open: () => createReadStream(path) };
  } catch (error) {
    throw new FileError(path, undefined, CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error));
  }
}
