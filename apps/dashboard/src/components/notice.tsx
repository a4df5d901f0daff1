import clsx from "clsx";
import type { ReactNode } from "react";
import { isOutage } from "../lib/queries.ts";

export const TONES = {
  good: "bg-good-soft text-good",
  bad: "bg-bad-soft text-bad",
  warn: "bg-warn-soft text-warn",
  plain: "bg-hover text-muted",
};
export type Tone = keyof typeof TONES;

export function Notice({ tone, children }: { tone: Tone; children: ReactNode }): ReactNode {
  return (
    <div
      role={tone === "bad" ? "alert" : "status"}
      className={clsx("whitespace-pre-wrap break-words rounded-md px-3 py-2", TONES[tone])}
    >
      {children}
    </div>
  );
}

export function Warnings({ warnings }: { warnings: string[] }): ReactNode {
  return warnings.map((warning) => (
    <Notice key={warning} tone="warn">
      {warning}
    </Notice>
  ));
}

export function EmptyState({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="rounded-lg border border-dashed px-6 py-12 text-center">
      <p className="font-medium text-sm">{title}</p>
      <div className="mx-auto mt-1 max-w-md text-muted">{children}</div>
    </div>
  );
}

interface LoadedProps<Data> {
  query: { data: Data | undefined; error: Error | null };
  /** Shown in place of an empty list. */
  empty?: ReactNode;
  children: (data: Data) => ReactNode;
}

/** A poll that fails keeps what was shown, under its error or the shell's word of an outage. */
export function Loaded<Data>({ query: { data, error }, empty, children }: LoadedProps<Data>): ReactNode {
  const notice = error && !(isOutage(error) && data !== undefined) && <Notice tone="bad">{error.message}</Notice>;
  if (data === undefined) return notice || <Loading />;
  return (
    <>
      {notice}
      {empty && Array.isArray(data) && data.length === 0 ? empty : children(data)}
    </>
  );
}

export function Loading(): ReactNode {
  return <p className="p-4 text-muted">Loading…</p>;
}
