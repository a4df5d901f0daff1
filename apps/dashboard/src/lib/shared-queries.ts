import {
  type Case,
  type CaseResult,
  type Evaluation,
  isFinished,
  type Run,
  type StoredModel,
  type StoredTarget,
  type WorkerStatus,
  type Workspace,
} from "@lenser/contract";
import { skipToken, type UseQueryResult, useQuery } from "@tanstack/react-query";
import { lenser } from "./lenser.ts";
import { pollInterval, settled, useAll } from "./queries.ts";
import { type Paged, usePaged } from "./use-paged.ts";
import { useWorkspaceId } from "./workspace.ts";

// What more than one feature reads.

export const isBusy = (run: Pick<Run, "status"> | null | undefined): boolean => Boolean(run && !isFinished(run));

export function useEvaluation(id: string): UseQueryResult<Evaluation> {
  return useQuery({
    queryKey: ["evaluation", id],
    queryFn: () => lenser.evaluations.get(id),
    refetchInterval: ({ state }) => pollInterval(isBusy(state.data?.latest_run)),
  });
}

export function useRuns(evaluationId: string): Paged<Run> {
  return usePaged(["runs", evaluationId], (page) => lenser.runs.list(evaluationId, { ...page, limit: 50 }), { isBusy });
}

export function useRun(id: string): UseQueryResult<Run> {
  return useQuery({
    queryKey: ["run", id],
    queryFn: () => lenser.runs.get(id),
    refetchInterval: ({ state }) => pollInterval(isBusy(state.data)),
  });
}

export function useTargets(): UseQueryResult<StoredTarget[]> {
  const workspaceId = useWorkspaceId();
  return useAll(["targets", workspaceId], (page) => lenser.targets.list({ workspaceId, ...page }));
}

export function useModels(): UseQueryResult<StoredModel[]> {
  const workspaceId = useWorkspaceId();
  return useAll(["models", workspaceId], (page) => lenser.models.list({ workspaceId, ...page }));
}

export function useWorkspaces(): UseQueryResult<Workspace[]> {
  return useAll(["workspaces"], (page) => lenser.workspaces.list(page));
}

export function useWorkerStatus(): UseQueryResult<WorkerStatus> {
  return useQuery({ queryKey: ["workers"], queryFn: () => lenser.workers.status() });
}

/** Whole, where a list holds only the start of a long value. */
export function useResult(id: string | null): UseQueryResult<CaseResult> {
  return useQuery({ ...settled, queryKey: ["result", id], queryFn: id ? () => lenser.results.get(id) : skipToken });
}

/** Whole and never from the cache, since a form starts from it. */
export function useCase(id: string): UseQueryResult<Case> {
  return useQuery({ ...settled, gcTime: 0, queryKey: ["case", id], queryFn: () => lenser.cases.get(id) });
}
