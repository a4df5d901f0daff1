import { formatCount } from "@lenser/contract";
import { forTerminal } from "@lenser/formats";

const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\u001b[2K";

const isShown = (): boolean => process.stderr.isTTY === true && process.env.TERM !== "dumb";

/** Draws on a terminal only: a CI log gets no progress. */
export function showProgress(label: string, done: number, total: number): void {
  if (!isShown()) return;
  const bar = "█".repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, "░");
  const line = `${bar} ${formatCount(done)}/${formatCount(total)} ${forTerminal(label)}`;
  process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
}

export function clearProgress(): void {
  if (isShown()) process.stderr.write(CLEAR_LINE);
}
