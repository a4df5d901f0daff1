import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

export interface ModelRequest {
  /** Counted from 0, in order of arrival. */
  index: number;
  /** By `performance.now()`. */
  receivedAt: number;
  path: string;
  headers: IncomingHttpHeaders;
  body: {
    model: string;
    messages?: { role: string; content: string | null; tool_call_id?: string }[];
    tools?: { function: { name: string } }[];
    input?: string | string[];
    [parameter: string]: unknown;
  };
  /** A chat's last message. */
  prompt: string;
  /** The texts to embed. */
  texts: string[];
}

/** A chat completion, or the embeddings when `vectors` is given. */
interface Answer {
  content?: string;
  refusal?: string;
  /** `args` given as text is sent as it is, so it can be broken JSON. */
  toolCalls?: { name: string; args: unknown }[];
  finishReason?: string;
  /** By default a token for each word. Null leaves it out. */
  usage?: { prompt_tokens: number; completion_tokens: number } | null;
  vectors?: number[][];
}

/** Any status and body. Text is sent as it is. */
interface RawReply {
  status: number;
  body: unknown;
  headers?: Record<string, string>;
}

/** Never answers, stops half way through the body, or drops the connection. */
interface Breakdown {
  breakdown: "silence" | "half_body" | "disconnect";
}

/** Text alone is a chat's content. */
export type ModelReply = string | Answer | RawReply | Breakdown;
type Handler = (request: ModelRequest) => ModelReply | Promise<ModelReply>;

export interface ModelServerOptions {
  /** By default it repeats the prompt. */
  chat?: Handler;
  /** By default it counts each text's letters. */
  embed?: Handler;
  /** When set, any other key gets a 401. */
  apiKey?: string;
  /** When set, any other model gets a 404. */
  models?: string[];
  delayMs?: number;
}

export interface ModelServer {
  /** The base URL, ending in /v1. */
  url: string;
  requests: ModelRequest[];
  /** The most requests that were open at once. */
  readonly peakConcurrency: number;
  readonly openRequests: number;
  close(): Promise<void>;
}

export function apiError(status: number, message: string, code: string | null = null): RawReply {
  const type = status >= 500 ? "server_error" : "invalid_request_error";
  return { status, body: { error: { message, type, param: null, code } } };
}

export function rateLimited(headers: Record<string, string> = {}): RawReply {
  const error = { message: "Rate limit reached", type: "requests", param: null, code: "rate_limit_exceeded" };
  return { status: 429, body: { error }, headers };
}

export function quotaSpent(): RawReply {
  const error = { message: "No quota is left", type: "insufficient_quota", param: null, code: "insufficient_quota" };
  return { status: 429, body: { error } };
}

/** A scripted server on loopback that speaks the OpenAI protocol. It is no model. */
export async function startModelServer(options: ModelServerOptions = {}): Promise<ModelServer> {
  const requests: ModelRequest[] = [];
  let open = 0;
  let peak = 0;
  const server = createServer(async (incoming, response) => {
    open += 1;
    peak = Math.max(peak, open);
    response.once("close", () => {
      open -= 1;
    });
    try {
      const body: ModelRequest["body"] = JSON.parse(await text(incoming));
      const request = describe(incoming, body, requests.length);
      requests.push(request);
      if (options.delayMs) await sleep(options.delayMs);
      send(response, request, refuse(request, options) ?? (await handlerFor(request, options)(request)));
    } catch (error) {
      // Not a status that is retried, so that a fault in a test's script shows at once.
      sendRaw(response, apiError(418, `The model server's script failed: ${error}`));
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`,
    requests,
    get peakConcurrency() {
      return peak;
    },
    get openRequests() {
      return open;
    },
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}

function describe({ url = "", headers }: IncomingMessage, body: ModelRequest["body"], index: number): ModelRequest {
  const prompt = body.messages?.at(-1)?.content ?? "";
  return { index, receivedAt: performance.now(), path: url, headers, body, prompt, texts: [body.input ?? []].flat() };
}

function refuse({ headers, body, texts }: ModelRequest, { apiKey, models }: ModelServerOptions): RawReply | undefined {
  const key = headers.authorization?.replace("Bearer ", "");
  // It quotes the key whole, as a careless server would.
  if (apiKey && key !== apiKey) return apiError(401, key ? `Wrong API key: ${key}` : "No API key", "invalid_api_key");
  if (models && !models.includes(body.model)) return apiError(404, `No model ${body.model}`, "model_not_found");
  if (texts.includes("") || texts.length > 2048) return apiError(400, "input must be 1 to 2048 texts, none empty");
  if (body.tools?.length === 0 || body.tools?.some((tool) => !/^[\w-]{1,64}$/.test(tool.function.name))) {
    return apiError(400, "tools must be one or more functions with valid names");
  }
  return undefined;
}

function handlerFor({ path }: ModelRequest, { chat, embed }: ModelServerOptions): Handler {
  if (path === "/v1/chat/completions") return chat ?? (({ prompt }) => prompt);
  if (path === "/v1/embeddings") return embed ?? (({ texts }) => ({ vectors: texts.map(countLetters) }));
  return () => apiError(404, `No route ${path}`);
}

/** The default embedding: how often each of a to z occurs. */
export function countLetters(text: string): number[] {
  return [..."abcdefghijklmnopqrstuvwxyz"].map((letter) => text.toLowerCase().split(letter).length - 1);
}

function send(response: ServerResponse, request: ModelRequest, given: ModelReply): void {
  const reply = typeof given === "string" ? { content: given } : given;
  if ("status" in reply) {
    sendRaw(response, reply);
  } else if (!("breakdown" in reply)) {
    const body = reply.vectors ? embeddings(request, reply.vectors) : completion(request, reply);
    sendRaw(response, { status: 200, body });
  } else if (reply.breakdown === "half_body") {
    response.writeHead(200, { "content-type": "application/json" }).write('{"choices": [');
  } else if (reply.breakdown === "disconnect") {
    response.destroy();
  }
}

function sendRaw(response: ServerResponse, { status, body, headers }: RawReply): void {
  response.writeHead(status, { "content-type": "application/json", ...headers });
  response.end(typeof body === "string" ? body : JSON.stringify(body));
}

function completion({ index, body }: ModelRequest, answer: Answer): object {
  const tool_calls = answer.toolCalls?.map(({ name, args }, position) => ({
    id: `call_${index}_${position}`,
    type: "function",
    function: { name, arguments: typeof args === "string" ? args : JSON.stringify(args) },
  }));
  const message = { role: "assistant", content: answer.content ?? null, refusal: answer.refusal ?? null, tool_calls };
  const finish_reason = answer.finishReason ?? (tool_calls ? "tool_calls" : "stop");
  const {
    usage = {
      prompt_tokens: countWords(body.messages?.map(({ content }) => content) ?? []),
      completion_tokens: countWords([message.content]),
    },
  } = answer;
  return {
    id: `chatcmpl-${index}`,
    object: "chat.completion",
    created: Math.floor(Date.now() / 1000),
    model: body.model,
    choices: [{ index: 0, message, finish_reason, logprobs: null }],
    usage: usage ? { ...usage, total_tokens: usage.prompt_tokens + usage.completion_tokens } : undefined,
  };
}

function embeddings({ body, texts }: ModelRequest, vectors: number[][]): object {
  const encode = (vector: number[]): number[] | string =>
    body.encoding_format === "base64" ? Buffer.from(Float32Array.from(vector).buffer).toString("base64") : vector;
  const data = vectors.map((vector, index) => ({ object: "embedding", index, embedding: encode(vector) }));
  const tokens = countWords(texts);
  return { object: "list", model: body.model, data, usage: { prompt_tokens: tokens, total_tokens: tokens } };
}

function countWords(texts: (string | null)[]): number {
  return texts.join(" ").match(/\S+/g)?.length ?? 0;
}
