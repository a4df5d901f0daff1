import type { Database } from "../database/database.ts";
import { type NewResult, serializeResult, storeResults } from "../database/shards.ts";

// Soon enough that a first result shows at once and a crash loses little; late enough to gather a batch.
const FLUSH_AFTER_MS = 50;
const BATCH_CHARACTERS = 4_000_000;

/** Gathers a shard's results and stores them in batches, one after another. */
export class ResultWriter {
  readonly #store: (batch: string[]) => Promise<void>;
  #batch: string[] = [];
  #size = 0;
  #timer: NodeJS.Timeout | undefined;
  #writing: Promise<void> = Promise.resolve();

  constructor(database: Database, runId: string, jobId: string, onRunEnded: () => void) {
    this.#store = async (batch) => {
      if (!(await storeResults(database, runId, jobId, batch))) onRunEnded();
    };
  }

  add(result: NewResult): void {
    const serialized = serializeResult(result);
    this.#batch.push(serialized);
    this.#size += serialized.length;
    if (this.#size >= BATCH_CHARACTERS) this.#send();
    else this.#timer ??= setTimeout(() => this.#send(), FLUSH_AFTER_MS);
  }

  /** Rejects if any batch could not be stored. */
  flush(): Promise<void> {
    this.#send();
    return this.#writing;
  }

  #send(): void {
    const batch = this.#batch;
    clearTimeout(this.#timer);
    [this.#batch, this.#size, this.#timer] = [[], 0, undefined];
    if (batch.length === 0) return;
    this.#writing = this.#writing.then(() => this.#store(batch));
    this.#writing.catch(() => {}); // Reported by flush.
  }
}
