import { type PinnedTarget, RunError, type Target } from "@lenser/contract";
import type { Providers } from "../models/providers.ts";
import { modelOf, targetOf, toolOf } from "./pinned.ts";
import { orderNodes } from "./workflow-graph.ts";

/** Throws a RunError for whatever would fail every case and can be seen without a call. */
export function assertRunnable(pinned: PinnedTarget, providers: Providers): void {
  const checked = new Set<string>();
  function check(id: string, ancestors: string[]): void {
    if (checked.has(id)) return;
    const target = targetOf(pinned, id);
    if (ancestors.includes(id)) throw new RunError(`The ${target.target_type} "${target.name}" contains itself`);
    if ("template" in target.definition || "instructions" in target.definition || "prompts" in target.definition) {
      providers.assertUsable(modelOf(pinned, target.name, target.definition.model_id));
    }
    if ("tool_ids" in target.definition) {
      for (const toolId of target.definition.tool_ids ?? []) toolOf(pinned, toolId);
    }
    for (const part of partsOf(target)) check(part, [...ancestors, id]);
    checked.add(id);
  }
  check(pinned.root, []);
}

function partsOf({ name, target_type, definition }: Target): string[] {
  if (target_type === "workflow") return orderNodes(name, definition).map((node) => node.target_id);
  return target_type === "team" ? definition.member_ids : [];
}
