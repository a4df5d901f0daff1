import { MessageChannel } from "node:worker_threads";
import { CaseError, RunError } from "@lenser/contract";
import { Channel, mapFunctions } from "./channel.ts";
import type { InputOf, OutputOf, ProgramName, SourceOf } from "./programs.ts";
import type { Case, Outcome } from "./scoring-thread.ts";
import type { ThreadPool } from "./thread-pool.ts";

/** Of a case's own computing. Its waits for its turn and for models do not count. */
const DEADLINE_MS = 30_000;
// Time is counted in samples, so a process that was frozen or a laptop that slept blames no case.
const SAMPLE_MS = 100;
const FIRST_BATCH = 16;
const LARGEST_BATCH = 256;
const COMPILING = -1;

interface Options<Name extends ProgramName> {
  name: Name;
  source: SourceOf<Name>;
  /** They stay on this thread, and the program calls them by messages. Each must be an async function, or hold some. */
  services?: object;
  signal: AbortSignal;
  deadlineMs?: number;
}

interface Waiting extends Case {
  mayStart(): boolean;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

/** A rubric or a regex that runs in a scoring thread. It holds the thread only while it has cases. */
export class ThreadedProgram<Name extends ProgramName> {
  readonly #pool: ThreadPool;
  readonly #options: Options<Name>;
  #queued: Waiting[] = [];
  readonly #started = new Map<number, Waiting>();
  #lastId = 0;
  #isServing = false;
  #wake = (): void => {};

  constructor(pool: ThreadPool, options: Options<Name>) {
    this.#pool = pool;
    this.#options = options;
  }

  /** Throws what compiling the source throws. */
  async validate(): Promise<void> {
    await this.#enqueue(undefined, () => false);
  }

  /** A case that had to be stopped is a CaseError. */
  apply(input: InputOf<Name>): Promise<OutputOf<Name>>;
  /** Gives undefined when `mayStart` says no at the case's turn. */
  apply(input: InputOf<Name>, mayStart?: () => boolean): Promise<OutputOf<Name> | undefined>;
  apply(input: InputOf<Name>, mayStart = () => true): Promise<unknown> {
    return this.#enqueue(input, mayStart);
  }

  #enqueue(input: unknown, mayStart: () => boolean): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#queued.push({ id: ++this.#lastId, input, mayStart, resolve, reject });
      if (this.#isServing) this.#wake();
      else void this.#serve();
    });
  }

  async #serve(): Promise<void> {
    this.#isServing = true;
    while (this.#queued.length > 0) {
      try {
        await this.#useThread();
        this.#requeue([...this.#started.values()]);
      } catch (error) {
        for (const { reject } of [...this.#started.values(), ...this.#queued.splice(0)]) reject(error);
        this.#started.clear();
      }
    }
    this.#isServing = false;
  }

  /** Returns when no case is left, or when one had to be stopped and took the thread with it. */
  async #useThread(): Promise<void> {
    const { services = {}, signal, deadlineMs = DEADLINE_MS } = this.#options;
    signal.throwIfAborted();
    const { port1, port2: port } = new MessageChannel();
    const channel: Channel = new Channel(port1, {
      services,
      settle: (outcomes: Outcome[]) => {
        for (const outcome of outcomes) {
          if ("fault" in outcome) this.#take(outcome.id)?.reject(channel.errorOf(outcome.fault));
          else this.#take(outcome.id)?.resolve(outcome.output);
        }
      },
    });
    const computing = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const stopper = new AbortController();
    const stop = (): void => stopper.abort();
    let overdue: number | undefined;
    const sampler = watchDeadline(computing, deadlineMs, (id) => {
      overdue = id;
      stop();
    });
    signal.addEventListener("abort", stop);
    const lent = this.#pool.lend({ port, computing, services: mapFunctions(services, () => true) }, stopper.signal);
    const hasEnded = new AbortController();
    try {
      await Promise.race([lent, this.#feed(channel, hasEnded.signal)]);
    } catch (error) {
      signal.throwIfAborted();
      if (overdue) this.#blame(overdue, `ran past the time limit of ${deadlineMs / 1000} s`);
      else if (isOutOfMemory(error) && computing[0]) this.#blame(computing[0], "ran out of memory");
      else throw error;
    } finally {
      clearInterval(sampler);
      signal.removeEventListener("abort", stop);
      hasEnded.abort();
      this.#wake();
      // A case that starts again must not join a question to the judge whose reply the lost thread was to read.
      await channel.close();
      await lent.catch(() => {});
    }
  }

  async #feed(channel: Channel, hasEnded: AbortSignal): Promise<void> {
    await channel.call(["compile"], [COMPILING, this.#options.name, this.#options.source]);
    let size = FIRST_BATCH;
    while (!hasEnded.aborted && this.#queued.length + this.#started.size > 0) {
      if (this.#queued.length === 0) {
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
        continue;
      }
      const batch = this.#nextBatch(size);
      if (batch.length === 0) continue;
      const count = await channel.call(["start"], [batch.map(({ id, input }): Case => ({ id, input }))]);
      if (typeof count !== "number") return;
      this.#requeue(batch.slice(count));
      size = Math.min(2 * count, LARGEST_BATCH);
    }
  }

  #nextBatch(size: number): Waiting[] {
    const batch: Waiting[] = [];
    for (const waiting of this.#queued.splice(0, size)) {
      if (waiting.mayStart()) batch.push(waiting);
      else waiting.resolve(undefined);
    }
    for (const waiting of batch) this.#started.set(waiting.id, waiting);
    return batch;
  }

  #requeue(cases: Waiting[]): void {
    for (const { id } of cases) this.#started.delete(id);
    this.#queued = cases.concat(this.#queued);
  }

  #take(id: number): Waiting | undefined {
    const waiting = this.#started.get(id);
    this.#started.delete(id);
    if (this.#started.size === 0) this.#wake();
    return waiting;
  }

  #blame(id: number, what: string): void {
    if (id === COMPILING) throw new RunError(`Preparing the checks ${what}`);
    this.#take(id)?.reject(new CaseError(`checking it ${what}, and was stopped`));
  }
}

function watchDeadline(computing: Int32Array, deadlineMs: number, onOverdue: (id: number) => void): NodeJS.Timeout {
  const spentMs = new Map<number, number>();
  return setInterval(() => {
    const id = Atomics.load(computing, 0);
    if (id === 0) return;
    const spent = (spentMs.get(id) ?? 0) + SAMPLE_MS;
    spentMs.set(id, spent);
    if (spent >= deadlineMs) onOverdue(id);
  }, SAMPLE_MS);
}

function isOutOfMemory(error: unknown): boolean {
  return error instanceof Error && "code" in error && error.code === "ERR_WORKER_OUT_OF_MEMORY";
}
