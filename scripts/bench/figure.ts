/** One row of the table. */
export interface Figure {
  work: string;
  measured: string;
  /** What the machine does with Lenser out of the way, measured in the same run. */
  limit: string;
  target: string;
  holds: boolean;
}

export async function timed<Value>(work: () => Promise<Value>): Promise<{ ms: number; value: Value }> {
  const startedAt = performance.now();
  const value = await work();
  return { ms: performance.now() - startedAt, value };
}

/** The value below which that share of the tries fell. */
export async function percentile(share: number, count: number, measure: () => Promise<number>): Promise<number> {
  const values: number[] = [];
  while (values.length < count) values.push(await measure());
  return values.sort((a, b) => a - b)[Math.ceil(share * count) - 1] ?? Number.NaN;
}

export async function tries<Value>(measure: () => Promise<Value> | Value): Promise<[Value, Value, Value]> {
  return [await measure(), await measure(), await measure()];
}

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;

export const msOf = (work: () => Promise<unknown>) => async (): Promise<number> => (await timed(work)).ms;

export function duration(ms: number): string {
  return ms < 1000 ? `${Number(ms.toPrecision(ms < 100 ? 2 : 3))} ms` : `${Number((ms / 1000).toPrecision(3))} s`;
}

export function againstTarget(work: string, ms: number, targetMs: number, limit: string): Figure {
  return { work, measured: duration(ms), limit, target: `under ${duration(targetMs)}`, holds: ms < targetMs };
}
