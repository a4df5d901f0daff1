import {
  type CriterionResult,
  formatCount,
  formatScore,
  type Json,
  type Step,
  sortedKeys,
  tryParseJson,
} from "@lenser/contract";
import { diffWordsWithSpace } from "diff";
import { type ReactNode, useState } from "react";
import { pretty } from "../lib/values.ts";
import { Badge } from "./badges.tsx";
import { TONES } from "./notice.tsx";

export function Collapsible({
  title,
  isOpen = true,
  children,
}: {
  title: string;
  isOpen?: boolean;
  children: ReactNode;
}): ReactNode {
  const [startsOpen] = useState(isOpen);
  return (
    <details open={startsOpen} className="min-w-0">
      <summary className="mb-1 font-medium text-xs">{title}</summary>
      {children}
    </details>
  );
}

export function ValueView({ title, value, isOpen }: { title: string; value: Json; isOpen?: boolean }): ReactNode {
  return (
    <Collapsible title={title} isOpen={isOpen}>
      <pre className="code">
        {value === null || value === "" ? (
          <i className="text-muted">{value === "" ? "empty text" : "none"}</i>
        ) : (
          pretty(value)
        )}
      </pre>
    </Collapsible>
  );
}

type Side = [title: string, value: Json];

/** JSON that came as text is laid out like any other, with its keys in one order. */
function comparable(value: Json): string {
  const read = typeof value === "string" && /^\s*[[{]/.test(value) ? tryParseJson(value) : undefined;
  return pretty(sortedKeys(read ?? value));
}

interface Sides {
  left: Side;
  right: Side;
  /** The side whose marks are green. By default the left. */
  better?: "left" | "right" | "neither";
}

/** Two values side by side, with what only one has marked. Two that share little are shown plain. */
export function Differences({ left, right, better = "left" }: Sides): ReactNode {
  const texts = [comparable(left[1]), comparable(right[1])] as const;
  const parts = diffWordsWithSpace(...texts, { timeout: 200 });
  const shared = parts?.reduce((sum, part) => sum + (part.added || part.removed ? 0 : part.value.length), 0) ?? 0;
  const isAlike = shared > 0.25 * (texts[0].length + texts[1].length);
  const side = ([title, value]: Side, own: "added" | "removed"): ReactNode => {
    if (!parts || !isAlike) return <ValueView title={title} value={value} />;
    const Mark = own === "added" ? "ins" : "del";
    const tone = (own === "added") === (better === "right") ? "good" : "bad";
    const look = TONES[better === "neither" ? "warn" : tone];
    return (
      <Collapsible title={title}>
        <pre className="code">
          {parts.map((part, index) => {
            if (!part.added && !part.removed) return part.value;
            return (
              part[own] && (
                <Mark key={index} className={`${look} underline decoration-dotted`}>
                  {part.value}
                </Mark>
              )
            );
          })}
        </pre>
      </Collapsible>
    );
  };
  return (
    <div className="grid gap-3 lg:grid-cols-2">
      {side(left, "removed")}
      {side(right, "added")}
    </div>
  );
}

export function CriteriaView({ criteria }: { criteria: CriterionResult[] }): ReactNode {
  return (
    <ul aria-label="Criteria" className="space-y-2">
      {criteria.map(({ name, score, passed, reason, fields }) => (
        <li key={name} className="rounded-md border px-3 py-2">
          <div className="flex items-center gap-2">
            <Badge tone={(passed ?? score === 1) ? "good" : "bad"}>
              {(passed ?? score === 1) ? "passed" : "failed"}
            </Badge>
            <span className="min-w-0 flex-1 truncate font-medium">{name}</span>
            <span className="tabular-nums">{formatScore(score)}</span>
          </div>
          {reason && <p className="mt-1 whitespace-pre-wrap break-words">{reason}</p>}
          {fields && (
            <p className="mt-1.5 flex flex-wrap gap-1">
              {Object.entries(fields).map(([path, field]) => (
                <Badge
                  key={path}
                  tone={field.score < 1 ? "bad" : "plain"}
                >{`${path} ${formatScore(field.score)}`}</Badge>
              ))}
            </p>
          )}
        </li>
      ))}
    </ul>
  );
}

export function StepsView({ steps }: { steps: Step[] | null | undefined }): ReactNode {
  if (!steps?.length) return null;
  return (
    <Collapsible title={`Steps (${steps.length})`}>
      <ol className="space-y-2 border-l pl-3">
        {steps.map(({ kind, name, path, input, output, error, latency_ms }, index) => (
          <li key={index}>
            <Collapsible
              isOpen={Boolean(error)}
              title={`${[...path, `${kind} ${name}`].join(" › ")} · ${formatCount(Math.round(latency_ms))} ms`}
            >
              <div className="grid gap-2 lg:grid-cols-2">
                <pre className="code">{input}</pre>
                <pre className={error ? "code text-bad" : "code"}>{error ?? output}</pre>
              </div>
            </Collapsible>
          </li>
        ))}
      </ol>
    </Collapsible>
  );
}
