import { CaseError, type Json, type Model } from "@lenser/contract";
import { z } from "zod";

// Some servers answer with numbers although base64 was asked for.
const replySchema = z.object({
  data: z.array(z.object({ index: z.int().optional(), embedding: z.union([z.string(), z.array(z.number())]) })),
});

/** One vector for each of `count` texts, in their order. */
export function readVectors(reply: Json, model: Model, count: number): Float32Array[] {
  const rows = replySchema.safeParse(reply).data?.data ?? [];
  const embeddings = new Map(rows.map(({ index, embedding }, position) => [index ?? position, embedding]));
  return Array.from({ length: count }, (_, index) => {
    const embedding = embeddings.get(index) ?? [];
    const vector = typeof embedding === "string" ? decodeVector(embedding) : Float32Array.from(embedding);
    if (rows.length === count && vector.length > 0 && vector.every(Number.isFinite)) return vector;
    throw new CaseError(`The model "${model.name}" did not answer with one embedding for each text`);
  });
}

export function encodeVector(vector: Float32Array): string {
  return Buffer.from(vector.buffer, vector.byteOffset, vector.byteLength).toString("base64");
}

/** Empty when the bytes are not a whole number of floats. */
export function decodeVector(base64: string): Float32Array {
  // Copied, because a Buffer may start anywhere in a shared pool.
  const bytes = new Uint8Array(Buffer.from(base64, "base64"));
  return bytes.length % Float32Array.BYTES_PER_ELEMENT === 0 ? new Float32Array(bytes.buffer) : new Float32Array();
}
