import type { Json, JsonObject, Target, Workflow } from "@lenser/contract";
import { onAbort } from "../calls/abort.ts";
import { contextOf, fieldsOf } from "./inputs.ts";
import { targetOf } from "./pinned.ts";
import { type RunPart, type Scope, within } from "./scope.ts";
import { orderNodes, outputKeys, type WorkflowNode } from "./workflow-graph.ts";

interface NodeResult {
  output: Json;
  /** The time along the slowest path that ends with this node. */
  endMs: number;
}

/** Starts each node as soon as those that feed it are done. The first failure stops the others. */
export async function runWorkflow(
  { name, definition: workflow }: { name: string; definition: Workflow },
  input: Json,
  scope: Scope,
  runPart: RunPart,
): Promise<Json> {
  const results = new Map<string, Promise<NodeResult>>();
  const stop = new AbortController();
  const failures: unknown[] = [];
  const startMs = scope.clock.ms;

  async function runNode({ key, target_id }: WorkflowNode): Promise<NodeResult> {
    const edges = workflow.edges.filter(({ to }) => to === key);
    const sources = await Promise.all(edges.map(({ from }) => results.get(from)));
    const fed = Object.fromEntries(edges.map(({ parameter }, index) => [parameter, sources[index]?.output ?? null]));
    const nodeInput = edges.length === 0 ? input : withParameters(input, fed, targetOf(scope.pinned, target_id));
    const clock = { ms: Math.max(startMs, ...sources.map((source) => source?.endMs ?? 0)) };
    try {
      const branch = { ...scope, clock, signal: stop.signal };
      const output = await within(branch, { kind: "Node", name: key }, (inner) => runPart(target_id, nodeInput, inner));
      return { output, endMs: clock.ms };
    } catch (error) {
      failures.push(error);
      stop.abort(new Error(`Stopped, because the node "${key}" failed`));
      throw error;
    } finally {
      scope.clock.ms = Math.max(scope.clock.ms, clock.ms);
    }
  }

  const stopListening = onAbort(scope.signal, () => stop.abort(scope.signal.reason));
  for (const node of orderNodes(name, workflow)) results.set(node.key, runNode(node));
  await Promise.allSettled(results.values());
  stopListening();
  if (failures.length > 0) throw failures[0];
  return gatherOutput(outputKeys(workflow), results);
}

function withParameters(input: Json, fed: JsonObject, { target_type }: Target): Json {
  const context = contextOf(input);
  // A tool is sent the context alone, so for one, or a workflow that may hold one, the parameters go there too.
  const feedsContext = context && (target_type === "tool" || target_type === "workflow");
  return { ...fieldsOf(input), ...(feedsContext && { context: { ...context, ...fed } }), ...fed };
}

async function gatherOutput(keys: string[], results: Map<string, Promise<NodeResult>>): Promise<Json> {
  const outputs = await Promise.all(keys.map(async (key) => [key, (await results.get(key))?.output ?? null] as const));
  return outputs.length === 1 && outputs[0] ? outputs[0][1] : Object.fromEntries(outputs);
}
