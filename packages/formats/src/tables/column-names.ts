/** The names that give a column its role in a test set, the preferred one first. */
export const testSetColumns = {
  id: ["user_defined_id", "id"],
  expected: ["expected", "correct_answer"],
  output: ["output"],
  weight: ["weight"],
  tags: ["tags"],
} as const;

export const outputColumns = {
  id: testSetColumns.id,
  output: ["output", "data"],
  iteration: ["iteration"],
  error: ["error"],
  latency_ms: ["latency_ms"],
  tool_calls: ["tool_calls"],
} as const;

/** A column's name without its letter case, spaces, underscores and hyphens. */
export function normalizeColumnName(name: string): string {
  return name.toLowerCase().replace(/[\s_-]+/g, "");
}

const FAMILIAR_NAMES = new Set(
  [Object.values(testSetColumns), Object.values(outputColumns), "input", "prompt", "question"]
    .flat(2)
    .map(normalizeColumnName),
);

/** Whether this text in a cell suggests that its row is the header. */
export function isFamiliarName(cell: string): boolean {
  return cell.length < 40 && FAMILIAR_NAMES.has(normalizeColumnName(cell));
}
