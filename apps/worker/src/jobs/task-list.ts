import { LenserError } from "@lenser/contract";
import type { Task as GraphileTask, TaskList } from "graphile-worker";
import type { ActiveWork } from "../active-work.ts";
import { failWork, parseJobKey, requeueJob, type WorkTable } from "../database/work.ts";
import type { Services } from "../services.ts";
import { executeTeamRun } from "./execute-team-run.ts";
import type { JobHandler } from "./job.ts";
import { performTask } from "./perform-task.ts";
import { scoreShard } from "./score-shard.ts";

/** What Graphile Worker runs for each kind of job. */
export function createTaskList(services: Services, active: ActiveWork, isWorkerStopping: () => boolean): TaskList {
  const { database, settings } = services;

  function asGraphileTask(table: WorkTable, handler: JobHandler): GraphileTask {
    return async (_payload, { job: { key } }) => {
      if (!key) return;
      await active.during(parseJobKey(key).id, key, async (work) => {
        try {
          if ((await handler({ key, work, services, isWorkerStopping })) === "done") return;
        } catch (error) {
          if (error instanceof LenserError) {
            settings.logger.warn({ table, id: work.id, reason: error.message }, "work failed");
            return failWork(database, table, work.id, error.message);
          }
          if (!work.signal.aborted) throw error;
        }
        // If the work has ended meanwhile, the job's next turn finds that out.
        await requeueJob(database, key);
      });
    };
  }

  return {
    evaluation_runs: asGraphileTask("evaluation_runs", scoreShard),
    team_runs: asGraphileTask("team_runs", executeTeamRun),
    tasks: asGraphileTask("tasks", performTask),
  } satisfies Record<WorkTable, GraphileTask>;
}
