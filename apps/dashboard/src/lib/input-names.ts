import { parseLabels, type Target } from "@lenser/contract";

/** The names that a target's input is known to need. */
export function inputNamesOf(target: Target | undefined): string[] {
  if (target?.target_type === "lens") return parseLabels(target.definition.template).map(({ name }) => name);
  if (target?.target_type === "tool") return Object.keys(target.definition.parameters?.properties ?? {});
  return target?.target_type === "workflow" ? target.definition.inputs : [];
}
