const MEBIBYTE = 1024 * 1024;

/** Past one of these Lenser refuses, names the limit and stores nothing. The migrations hold the same figures. */
export const limits = {
  cases: 1_000_000,
  valueBytes: 4 * MEBIBYTE,
  nesting: 100,
  fileBytes: 512 * MEBIBYTE,
  criteria: 100,
  iterations: 100,
} as const;
