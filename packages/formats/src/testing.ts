import { FileError, type ReadOptions, type SourceFile } from "./index.ts";

/** A file in memory for tests, which arrives in chunks of the given size. */
export function fileOf(name: string, content: string | Uint8Array, chunkSize = 65_536): SourceFile {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  return {
    name,
    size: bytes.length,
    async *open() {
      for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
    },
  };
}

export async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

/** Reads a table or a suite to its end, and keeps its warnings. */
export async function readAll<Row>(
  reader: (file: SourceFile, options: ReadOptions) => Promise<{ rows(): AsyncIterable<Row> }>,
  file: SourceFile,
  options: ReadOptions = {},
): Promise<{ rows: Row[]; warnings: string[] }> {
  const warnings: string[] = [];
  const opened = await reader(file, { ...options, onWarning: (warning) => warnings.push(warning) });
  return { rows: await collect(opened.rows()), warnings };
}

/** The message of the FileError that the reading ends in, or undefined when it succeeds. Any other error is thrown. */
export async function refusal(reading: Promise<unknown>): Promise<string | undefined> {
  try {
    await reading;
    return undefined;
  } catch (error) {
    if (error instanceof FileError) return error.message;
    throw error;
  }
}
