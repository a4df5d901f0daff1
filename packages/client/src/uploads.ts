import { toStorableJson } from "@lenser/contract";
import { z } from "zod";
import { letRequestsOut, type Rpc } from "./rpc.ts";

const CHUNK_CHARACTERS = 2_000_000;
const ROWS_A_TURN = 200;

export type Rows<Row> = Iterable<Row> | AsyncIterable<Row>;

/** Sends rows in chunks, and gives the upload's id to `use`, which takes the upload. On a failure it is dropped. */
export async function withUpload<Outcome>(
  rpc: Rpc,
  rows: Rows<object>,
  use: (uploadId: string) => Promise<Outcome>,
): Promise<Outcome> {
  let sending: Promise<string | undefined> = Promise.resolve(undefined);
  let uploadId: string | undefined;
  try {
    let rowsBefore = 0;
    for await (const chunk of chunksOf(rows)) {
      uploadId = await sending;
      sending = rpc.callAsIs(
        "fn_upload_rows",
        { p_rows: chunk, p_upload_id: uploadId, p_rows_before: rowsBefore },
        z.string(),
      );
      sending.catch(() => {}); // Awaited once the next chunk has been read.
      rowsBefore += chunk.length;
    }
    return await use(z.string().parse(await sending));
  } catch (error) {
    uploadId = await sending.catch(() => uploadId);
    if (uploadId) await discardUpload(rpc, uploadId);
    throw error;
  }
}

/** Failing at this loses nothing: an upload that is left behind expires in a day. */
export function discardUpload(rpc: Rpc, uploadId: string): Promise<void> {
  return rpc.perform("fn_discard_upload", { p_upload_id: uploadId }).catch(() => {});
}

/** Of rows that Postgres accepts. At least one chunk, so that no rows still make an upload. */
async function* chunksOf(rows: Rows<object>): AsyncGenerator<object[]> {
  let chunk: object[] = [];
  let size = 0;
  for await (const row of rows) {
    if (size >= CHUNK_CHARACTERS) {
      yield chunk;
      chunk = [];
      size = 0;
    }
    const json = toStorableJson(row);
    chunk.push(json.includes("\uFFFD") ? JSON.parse(json) : row);
    size += json.length;
    if (chunk.length % ROWS_A_TURN === 0) await letRequestsOut();
  }
  yield chunk;
}
