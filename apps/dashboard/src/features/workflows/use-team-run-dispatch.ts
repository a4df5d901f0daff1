import type { JsonObject } from "@lenser/contract";
import { useCallback } from "react";
import { lenser } from "../../lib/lenser.ts";
import { queryClient } from "../../lib/queries.ts";

/**
 * Dispatches a workflow and gives the team run's id. The database queues the evaluations when it completes, whether or
 * not this page is still open. The call made here finds them queued already, and shows them without waiting for a poll.
 */
export function useTeamRunDispatch(workflowId: string): (input: JsonObject) => Promise<string> {
  return useCallback(
    async (input) => {
      const teamRunId = await lenser.teamRuns.dispatch(workflowId, input);
      void lenser.teamRuns
        .wait(teamRunId)
        .then(({ status }) =>
          status === "completed" ? lenser.workflows.triggerEvaluations(workflowId, teamRunId) : [],
        )
        .then(() => queryClient.invalidateQueries())
        .catch(() => {}); // The list's own poll reports a server that is away.
      return teamRunId;
    },
    [workflowId],
  );
}
