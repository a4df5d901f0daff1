import { RunError, type Workflow } from "@lenser/contract";

export type WorkflowNode = Workflow["nodes"][number];

/** The nodes, each after all that feed it. A graph that cannot run is a RunError. */
export function orderNodes(name: string, { nodes, edges, output }: Workflow): WorkflowNode[] {
  const fault = (problem: string): RunError => new RunError(`The workflow "${name}" ${problem}`);
  const waiting = new Map(nodes.map((node) => [node.key, node]));
  if (waiting.size < nodes.length) throw fault("has two nodes with the same key");
  const unknown = [...edges.flatMap(({ from, to }) => [from, to]), output].find((key) => key && !waiting.has(key));
  if (unknown) throw fault(`has no node "${unknown}"`);
  const fed = new Set(edges.map(({ to, parameter }) => JSON.stringify([to, parameter])));
  if (fed.size < edges.length) throw fault("has two edges that feed the same parameter");

  const ordered: WorkflowNode[] = [];
  while (waiting.size > 0) {
    const blocked = new Set(edges.filter(({ from }) => waiting.has(from)).map(({ to }) => to));
    const ready = [...waiting.values()].filter(({ key }) => !blocked.has(key));
    if (ready.length === 0) throw fault(`has a cycle among the nodes ${[...waiting.keys()].join(", ")}`);
    for (const { key } of ready) waiting.delete(key);
    ordered.push(...ready);
  }
  return ordered;
}

/** The keys of the nodes whose outputs are the workflow's. */
export function outputKeys({ nodes, edges, output }: Workflow): string[] {
  if (output !== undefined) return [output];
  return nodes.map(({ key }) => key).filter((key) => !edges.some(({ from }) => from === key));
}
