import { CaseError, LenserError } from "@lenser/contract";
import type { Dispatcher } from "undici";
import { connectionFault } from "./faults.ts";

/** Undici's own deadlines would cut in after five minutes; a lane sets the real one. */
export const NO_UNDICI_DEADLINES = { headersTimeout: 0, bodyTimeout: 0 } as const;

interface Request {
  url: URL;
  method: "GET" | "POST";
  headers: Record<string, string>;
  body?: string;
  maxBytes: number;
  signal: AbortSignal | undefined;
}

export interface Reply {
  status: number;
  headers: Headers;
  text: string;
}

/** A URL as messages show it: a query may hold a token. */
export function describeUrl(url: URL): string {
  return url.origin + url.pathname;
}

/** One request and its whole reply. It follows no redirect. */
export async function exchange(dispatcher: Dispatcher, request: Request): Promise<Reply> {
  const { url, method, body, signal } = request;
  try {
    const reply = await dispatcher.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: { ...request.headers, "accept-encoding": "identity" },
      body,
      signal,
    });
    const bytes = await readBody(reply.body, request);
    const headers = new Headers();
    for (const name of ["content-type", "date", "location", "retry-after", "retry-after-ms"]) {
      if (reply.headers[name]) headers.set(name, String(reply.headers[name]));
    }
    return { status: reply.statusCode, headers, text: decode(bytes, headers.get("content-type")) };
  } catch (error) {
    throw error instanceof LenserError ? error : connectionFault(describeUrl(url), error);
  }
}

async function readBody(body: AsyncIterable<Buffer>, { url, maxBytes }: Request): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > maxBytes) {
      throw new CaseError(`${describeUrl(url)} answered with more than the limit of ${maxBytes / 2 ** 20} MiB`);
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function decode(bytes: Buffer, contentType: string | null): string {
  try {
    return new TextDecoder(contentType?.match(/charset="?([\w-]+)/i)?.[1]).decode(bytes);
  } catch {
    // The charset is not one that exists.
    return new TextDecoder().decode(bytes);
  }
}
