import { counted, formatScore, type Run } from "@lenser/contract";
import type { ReactNode } from "react";
import { CartesianGrid, Line, LineChart, ReferenceLine, ResponsiveContainer, Tooltip, XAxis, YAxis } from "recharts";

const text = { fill: "var(--color-muted)", fontSize: 11 };
const axis = { tick: text, tickLine: false, axisLine: false };

/** The runs are scored ones, oldest first. */
export function ScoreChart({ runs, baseline }: { runs: Run[]; baseline: number | undefined }): ReactNode {
  const scores = [...runs.map(({ score }) => score ?? 0), ...(baseline === undefined ? [] : [baseline])];
  const low = Math.max(0, Math.floor(Math.min(...scores) * 10 - 0.2) / 10);
  const high = Math.min(1, Math.ceil(Math.max(...scores) * 10 + 0.2) / 10);
  return (
    <ResponsiveContainer initialDimension={{ width: 600, height: 200 }}>
      <LineChart title="Score of each run" data={runs} margin={{ top: 20, right: 16, bottom: 0, left: 0 }}>
        <CartesianGrid vertical={false} stroke="var(--color-line)" />
        <XAxis {...axis} dataKey="number" tickFormatter={(number) => `#${number}`} padding={{ left: 48, right: 48 }} />
        <YAxis
          {...axis}
          width={44}
          domain={[low, high]}
          ticks={[low, (low + high) / 2, high]}
          tickFormatter={(score) => score.toFixed(2)}
        />
        <Tooltip
          cursor={{ stroke: "var(--color-line)" }}
          content={({ payload }) => <RunTip run={payload?.[0]?.payload} />}
        />
        {runs.map((run, index) => {
          const change = changeSince(runs[index - 1], run);
          return (
            change && (
              <ReferenceLine
                key={run.id}
                x={run.number}
                stroke="var(--color-muted)"
                strokeDasharray="1 3"
                label={{ ...text, value: change, position: "top" }}
              />
            )
          );
        })}
        {baseline !== undefined && (
          <ReferenceLine
            y={baseline}
            stroke="var(--color-baseline)"
            strokeDasharray="6 4"
            label={{
              ...text,
              fill: "var(--color-warn)",
              value: `Baseline ${formatScore(baseline)}`,
              position: "insideBottomRight",
            }}
          />
        )}
        <Line
          dataKey="score"
          stroke="var(--color-accent)"
          strokeWidth={2}
          dot={{ r: 3, fill: "var(--color-page)" }}
          isAnimationActive={false}
        />
      </LineChart>
    </ResponsiveContainer>
  );
}

function changeSince(before: Run | undefined, run: Run): string | undefined {
  if (!before) return undefined;
  const changed = [
    before.rubric_id !== run.rubric_id && "rubric",
    before.cases_version !== run.cases_version && "cases",
  ].filter(Boolean);
  return changed.length > 0 ? `${changed.join(" and ")} changed` : undefined;
}

function RunTip({ run }: { run: Run | undefined }): ReactNode {
  if (!run) return null;
  return (
    <div className="card max-w-64 px-2.5 py-1.5 shadow-md">
      <p className="font-medium tabular-nums">{`#${run.number}: ${formatScore(run.score)}, ${counted(run.summary?.counts.errored ?? 0, "error")}`}</p>
      <p className="truncate text-muted text-xs">{run.label}</p>
    </div>
  );
}
