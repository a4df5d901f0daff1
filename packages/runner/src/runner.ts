import { randomUUID } from "node:crypto";
import { type Lenser, RpcError, type StandBy } from "@lenser/client";
import {
  LenserError,
  messageOf,
  Repeater,
  type RunnerCall,
  type RunnerReply,
  runnerRequestSchema,
  tryParseJson,
} from "@lenser/contract";
import { HostPool } from "./host-pool.ts";
import type { Declaration } from "./hosts/index.ts";

const MOST_HELD = 4000;
const BATCH_CHARACTERS = 4_000_000;
/** A runner asks for calls often just after it has had some, and then less and less often. */
const POLL_MS = { shortest: 15, longest: 400 };

/** All that a runner may call. It comes from the user's own files and flags, and never from the database. */
export interface Declarations {
  /** By id. */
  targets: Map<string, Declaration>;
  /** By name. */
  scorers: Map<string, Declaration>;
}

interface RunnerOptions {
  runners: Lenser["runners"];
  /** Asked before each call. */
  declarations(): Declarations | Promise<Declarations>;
  /** For `lenser serve` and `lenser worker`, which serve any run and outlive edits to the code. */
  standsBy?: boolean;
  /** Masks the model keys that a user's code inherits, and may print. */
  redact(reply: RunnerReply): RunnerReply;
  onError(error: unknown): void;
  /** Told, once each, of spans that were lost. */
  onWarning?(message: string): void;
}

/** Takes calls for local targets and scorers, makes them, and sends the replies. It needs RPCs alone. */
export class Runner {
  readonly id = randomUUID();
  readonly #options: RunnerOptions;
  readonly #hosts: HostPool;
  readonly #underWay = new Map<string, AbortController>();
  readonly #unsent = new Map<string, RunnerReply>();
  #standBy: StandBy | undefined;
  #repeater: Repeater | undefined;
  #isTakingCalls = true;
  #activeAt = 0;
  #hasAnswered = false;

  constructor(options: RunnerOptions) {
    this.#options = options;
    this.#hosts = new HostPool(options.standsBy === true, options.onWarning);
  }

  get hasAnswered(): boolean {
    return this.#hasAnswered;
  }

  /** Starts the runner, or changes what it stands by for. */
  async register(standBy?: StandBy): Promise<void> {
    await this.#options.runners.register(this.id, standBy);
    this.#standBy = standBy;
    const pause = (): number => Math.min(POLL_MS.shortest + (Date.now() - this.#activeAt) / 50, POLL_MS.longest);
    this.#repeater ??= new Repeater(pause, () => this.#exchange(), this.#options.onError);
  }

  /** Says that calls are about to come. */
  expectCalls(): void {
    this.#activeAt = Date.now();
    this.#repeater?.wake();
  }

  /** The next call loads the user's code anew. */
  unloadCode(): Promise<void> {
    return this.#hosts.closeAll();
  }

  /** Gives up the calls under way, sends the answers that it has, and takes no more. */
  async finishUp(): Promise<void> {
    this.#isTakingCalls = false;
    for (const controller of this.#underWay.values()) controller.abort();
    await Promise.all([this.#repeater?.stop(), this.#hosts.closeAll()]);
    while (this.#unsent.size > 0) await this.#exchange();
  }

  async stop(): Promise<void> {
    try {
      await this.finishUp();
      if (this.#repeater) await this.#options.runners.remove(this.id);
    } catch (error) {
      this.#options.onError(error);
    }
  }

  async #exchange(): Promise<void> {
    const { runners } = this.#options;
    const replies = this.#nextReplies();
    const holding = [...this.#underWay.keys(), ...[...this.#unsent.keys()].slice(replies.length)];
    const limit = this.#isTakingCalls ? Math.max(0, MOST_HELD - holding.length) : 0;
    const { calls, dropped } = await runners.exchange(this.id, { replies, holding, limit }).catch(async (error) => {
      // A restored backup, or a week's sleep, has lost this runner's row.
      if (error instanceof RpcError && error.code === "P0002") await runners.register(this.id, this.#standBy);
      throw error;
    });
    for (const [id] of replies) this.#unsent.delete(id);
    for (const id of dropped) this.#underWay.get(id)?.abort();
    if (calls.length + replies.length > 0) this.#activeAt = Date.now();
    if (this.#isTakingCalls) for (const call of calls) void this.#answer(call);
  }

  #nextReplies(): [string, RunnerReply][] {
    const replies: [string, RunnerReply][] = [];
    let size = 0;
    for (const entry of this.#unsent) {
      if (size > BATCH_CHARACTERS) break;
      replies.push(entry);
      size += JSON.stringify(entry).length;
    }
    return replies;
  }

  async #answer(call: RunnerCall): Promise<void> {
    const controller = new AbortController();
    this.#underWay.set(call.id, controller);
    const reply = await this.#call(call, controller.signal).catch(
      (error): RunnerReply => ({ error: messageOf(error), latency_ms: 0, cannot_start: true }),
    );
    this.#underWay.delete(call.id);
    if (controller.signal.aborted) return;
    this.#hasAnswered = true;
    this.#unsent.set(call.id, this.#options.redact(reply));
    this.#repeater?.wake();
  }

  async #call(call: RunnerCall, signal: AbortSignal): Promise<RunnerReply> {
    const { targets, scorers } = await this.#options.declarations();
    const { scorer, target_id } = call;
    const declaration = scorer === null ? targets.get(target_id ?? "") : scorers.get(scorer);
    if (!declaration) {
      throw new LenserError(
        scorer === null ? "This project no longer declares that target" : `lenser.toml has no [scorers.${scorer}]`,
      );
    }
    const { args } = runnerRequestSchema.parse(tryParseJson(call.request));
    return this.#hosts.call(declaration, call, args, signal);
  }
}
