// Control characters, line separators, and the marks that reverse the direction of text.
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

export function escapeControl(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** One line that a terminal shows and does not obey. */
export function forTerminal(text: string): string {
  return text.replace(/[\t\r\n]+/g, " ").replace(UNSAFE, escapeControl);
}

/** Aligned lines. The last column is not padded, so it may be long. */
export function terminalColumns(rows: string[][]): string[] {
  const safe = rows.map((row) => row.map(forTerminal));
  const widths = (safe[0] ?? []).map((_, column) => Math.max(...safe.map((row) => row[column]?.length ?? 0)));
  return safe.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
