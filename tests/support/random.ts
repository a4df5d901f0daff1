/** The same numbers from 0 up to 1 for the same seed, from a 48-bit linear congruential generator. */
export function seededRandom(seed: number): () => number {
  let state = BigInt(seed);
  const next = (): number => {
    state = BigInt.asUintN(48, state * 25_214_903_917n + 11n);
    return Number(state) / 2 ** 48;
  };
  next(); // The first number is close to the seed itself.
  return next;
}
