interface BatchLimits<Item> {
  /** How long the first item waits for company. */
  waitMs: number;
  maxItems: number;
  size?: { of(item: Item): number; max: number };
}

interface Batch<Item, Result> {
  items: Item[];
  size: number;
  result: Promise<Result>;
  send(): void;
}

/** Gathers items that arrive close together into one call of `run`. Each caller gets the whole batch's result. */
export function batched<Item, Result>(
  { waitMs, maxItems, size }: BatchLimits<Item>,
  run: (items: Item[]) => Promise<Result>,
): (item: Item) => Promise<Result> {
  let open: Batch<Item, Result> | undefined;

  function start(): Batch<Item, Result> {
    const items: Item[] = [];
    let release = (): void => {};
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    const timer = setTimeout(send, waitMs);
    function send(): void {
      clearTimeout(timer);
      open = undefined;
      release();
    }
    return { items, size: 0, result: released.then(() => run(items)), send };
  }

  return (item) => {
    const itemSize = size?.of(item) ?? 0;
    if (open && size && open.size + itemSize > size.max) open.send();
    open ??= start();
    const batch = open;
    batch.items.push(item);
    batch.size += itemSize;
    if (batch.items.length >= maxItems) batch.send();
    return batch.result;
  };
}
