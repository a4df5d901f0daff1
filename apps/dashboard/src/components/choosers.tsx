import type { TargetType } from "@lenser/contract";
import type { ReactNode } from "react";
import { useModels, useTargets } from "../lib/shared-queries.ts";
import { SelectField } from "./fields.tsx";

interface Props {
  label: string;
  /** An id, or empty for none. */
  value: string;
  onChange: (id: string) => void;
  /** What choosing none means. Without it, a choice is required. */
  none?: string;
  help?: string;
}

export function ModelChooser({ none, ...props }: Props): ReactNode {
  const choices = (useModels().data ?? []).map(({ id, label }) => [id, label] as const);
  return <SelectField {...props} required={!none} choices={[["", none ?? "Choose a model"], ...choices]} />;
}

export function TargetChooser({ none, type, ...props }: Props & { type?: TargetType }): ReactNode {
  const choices = (useTargets().data ?? [])
    .filter(({ target_type }) => !type || target_type === type)
    .map(({ id, name, target_type }) => [id, type ? name : `${name} (${target_type})`] as const);
  return <SelectField {...props} required={!none} choices={[["", none ?? "Choose one"], ...choices]} />;
}
