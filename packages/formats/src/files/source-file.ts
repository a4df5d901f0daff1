/** A file on disk, in a browser or in memory. */
export interface SourceFile {
  /** What messages call the file. Its extension selects the format. */
  name: string;
  size: number;
  /** The bytes from the start. Called once for each pass over the file. */
  open(): AsyncIterable<Uint8Array>;
}

export function sourceFromBlob(name: string, blob: Blob): SourceFile {
  return {
    name,
    size: blob.size,
    // Safari cannot iterate a ReadableStream with `for await`.
    async *open() {
      const reader = blob.stream().getReader();
      try {
        for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
      } finally {
        await reader.cancel();
      }
    },
  };
}
