/** How an engine spells the things on which engines differ. */
export interface Dialect {
  codePoint(value: number): string;
  lineStart: string;
  lineEnd: string;
  /** `\b` or `\B`, given the class of word characters. */
  boundary(isBoundary: boolean, word: string): string;
}

export const re2: Dialect = {
  codePoint: (value) => `\\x{${value.toString(16)}}`,
  lineStart: "(?m:^)",
  lineEnd: "(?m:$)",
  boundary: (isBoundary) => (isBoundary ? "\\b" : "\\B"),
};

export const javascript: Dialect = {
  codePoint: (value) => `\\u{${value.toString(16)}}`,
  lineStart: "(?<![^\\n])",
  lineEnd: "(?![^\\n])",
  boundary: (isBoundary, word) =>
    isBoundary
      ? `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`
      : `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`,
};

const LAST_CODE_POINT = "\u{10ffff}";

/** Python's `\d`, `\w` and `\s`, which know all of Unicode, each written so that it can stand inside a class. */
export const UNICODE_CLASSES: Record<string, string> = {
  d: "\\p{Nd}",
  D: "\\P{Nd}",
  w: "\\p{L}\\p{N}_",
  W: "\\p{C}\\p{M}\\p{S}\\p{Z}\\p{Pd}\\p{Ps}\\p{Pe}\\p{Pi}\\p{Pf}\\p{Po}‿⁀⁔︳︴﹍-﹏＿",
  s: "\\t-\\r\\x1c-\\x1f\\x85\\p{Z}",
  S:
    "\\x00-\\x08\\x0e-\\x1b!-\\x84\\x86-\\x9f\\xa1-\u167f\u1681-\u1fff\u200b-\u2027\u202a-\u202e" +
    `\u2030-\u205e\u2060-\u2fff\u3001-${LAST_CODE_POINT}`,
};

export const ANY_CHARACTER = `[\\x00-${LAST_CODE_POINT}]`;
