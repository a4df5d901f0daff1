import {
  asText,
  CaseError,
  type Endpoint,
  exceededLimit,
  type Json,
  type Model,
  messageOf,
  type Step,
  type ToolCall,
  tryParseJson,
} from "@lenser/contract";
import type { CallOptions, Meter } from "../calls/lane.ts";
import { clip } from "../clip.ts";
import type { ChatReply, ChatRequest, RequestedCall } from "../models/chat-reply.ts";
import type { Scope } from "./scope.ts";

/** The step shows the newest message alone: earlier steps hold the rest. */
export function askModel(model: Model, request: ChatRequest, scope: Scope): Promise<ChatReply> {
  return record(scope, {
    step: { kind: "model", name: model.name, input: String(request.messages.at(-1)?.content) },
    call: (options) => scope.providers.chat(model, request, options),
    describe: ({ text, calls }) =>
      [text, ...calls.map((call) => `${call.name}(${call.arguments})`)].filter(Boolean).join("\n"),
  });
}

export async function callUrl(
  { kind, name, endpoint }: { kind: "tool" | "agent"; name: string; endpoint: Endpoint },
  body: Json,
  scope: Scope,
): Promise<Json> {
  const answer = await record(scope, {
    step: { kind, name, input: asText(body) },
    async call(options) {
      const reply = await scope.http.post(endpoint, body, options);
      assertStorable("The output", reply.output);
      return reply;
    },
    describe: ({ output }) => asText(output),
  });
  for (const call of answer.tool_calls ?? []) scope.trace.toolCalls.push(call);
  return answer.output;
}

/** Arguments that are not JSON stay as their text. */
export function toToolCall({ name, arguments: text }: RequestedCall): ToolCall {
  const args = text.trim() === "" ? {} : (tryParseJson(text) ?? text);
  assertStorable("A tool call", args);
  return { name, args };
}

export function assertStorable(subject: string, value: Json): void {
  const excess = exceededLimit(value);
  if (excess) throw new CaseError(`${subject} ${excess}`);
}

interface RecordedCall<Result> {
  step: Pick<Step, "kind" | "name" | "input">;
  call(options: CallOptions): Promise<Result>;
  describe(result: Result): string;
}

async function record<Result>(scope: Scope, { step, call, describe }: RecordedCall<Result>): Promise<Result> {
  const meter: Meter = { latencyMs: 0 };
  const finish = (ending: Pick<Step, "output" | "error">): void => {
    const latency_ms = Math.round(meter.latencyMs);
    scope.clock.ms += meter.latencyMs;
    scope.trace.add({ ...step, path: scope.path, input: clip(step.input), ...ending, latency_ms }, meter.usage);
  };
  try {
    const result = await call({ signal: scope.signal, meter });
    finish({ output: clip(describe(result)) });
    return result;
  } catch (error) {
    finish({ error: clip(messageOf(error)) });
    throw error;
  }
}
