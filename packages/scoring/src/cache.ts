const MAX_ENTRIES = 500;
const MAX_KEY_LENGTH = 20_000;

/** Remembers results by key within fixed bounds: the oldest entry gives way, and huge keys are not kept. */
export class BoundedCache<Value> {
  readonly #entries = new Map<string, Value>();

  get(key: string, create: () => Value): Value {
    const known = this.#entries.get(key);
    if (known !== undefined) return known;
    const value = create();
    if (key.length > MAX_KEY_LENGTH) return value;
    this.#entries.set(key, value);
    const [oldest] = this.#entries.keys();
    if (oldest !== undefined && this.#entries.size > MAX_ENTRIES) this.#entries.delete(oldest);
    return value;
  }
}
