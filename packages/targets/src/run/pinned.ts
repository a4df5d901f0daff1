import { type Model, type PinnedTarget, RunError, type Target, type Tool } from "@lenser/contract";

export interface NamedTool {
  name: string;
  definition: Tool;
}

export function targetOf(pinned: PinnedTarget, id: string): Target {
  const target = pinned.targets[id];
  if (!target) throw new RunError(`The target ${id} has no definition`);
  return target;
}

export function toolOf(pinned: PinnedTarget, id: string): NamedTool {
  const target = targetOf(pinned, id);
  if (target.target_type !== "tool") throw new RunError(`The ${target.target_type} "${target.name}" is not a tool`);
  return target;
}

export function modelOf(pinned: PinnedTarget, targetName: string, modelId: string | undefined): Model {
  const model = pinned.model_override ?? (modelId === undefined ? undefined : pinned.models[modelId]);
  if (!model) throw new RunError(`The target "${targetName}" has no model: give it one, or choose one for the run`);
  return model;
}
