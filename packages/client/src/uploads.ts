import { z } from "zod";
import type { Rpc } from "./rpc.ts";

const CHUNK_CHARACTERS = 2_000_000;

export type Rows<Row> = Iterable<Row> | AsyncIterable<Row>;

/** Sends rows in chunks, lends the upload's id to `use`, and drops the upload if `use` leaves it behind or fails. */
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
      sending = rpc.call(
        "fn_upload_rows",
        { p_rows: chunk, p_upload_id: uploadId, p_rows_before: rowsBefore },
        z.string(),
      );
      sending.catch(() => {}); // Awaited once the next chunk has been read.
      rowsBefore += chunk.length;
    }
    return await use(z.string().parse(await sending));
  } finally {
    // Failing here loses nothing: the upload was either taken, or expires in a day.
    uploadId = await sending.catch(() => uploadId);
    if (uploadId) await rpc.perform("fn_discard_upload", { p_upload_id: uploadId }).catch(() => {});
  }
}

/** At least one chunk, so that no rows still make an upload. */
async function* chunksOf(rows: Rows<object>): AsyncGenerator<object[]> {
  let chunk: object[] = [];
  let size = 0;
  for await (const row of rows) {
    if (size >= CHUNK_CHARACTERS) {
      yield chunk;
      chunk = [];
      size = 0;
    }
    chunk.push(row);
    size += JSON.stringify(row).length;
  }
  yield chunk;
}
