import type { Step, ToolCall, Usage } from "@lenser/contract";

const MAX_STEPS = 100;
const UNKNOWN: Usage = { input_tokens: null, output_tokens: null, cost: null };

/** What one case has done so far. */
export class Trace {
  readonly toolCalls: ToolCall[] = [];
  private readonly kept: Step[] = [];
  private omitted = 0;
  private total: Usage | undefined;

  add(step: Step, usage = UNKNOWN): void {
    if (this.kept.length < MAX_STEPS) this.kept.push(step);
    else this.omitted += 1;
    // A tool uses no tokens. An agent behind a URL does, and as it reports none the totals become unknown.
    if (step.kind !== "tool") this.total = this.total ? addUsage(this.total, usage) : usage;
  }

  get steps(): Step[] {
    if (this.omitted === 0) return this.kept;
    return [...this.kept, { kind: "omitted", name: `${this.omitted} more`, path: [], input: "", latency_ms: 0 }];
  }

  get usage(): Usage {
    return this.total ?? UNKNOWN;
  }
}

function addUsage(a: Usage, b: Usage): Usage {
  const sum = (key: keyof Usage): number | null => (a[key] === null || b[key] === null ? null : a[key] + b[key]);
  return { input_tokens: sum("input_tokens"), output_tokens: sum("output_tokens"), cost: sum("cost") };
}
