import type { WorkerSettings } from "../settings.ts";
import type { Database } from "./database.ts";

export async function writeHeartbeat(database: Database, poolId: string, settings: WorkerSettings): Promise<void> {
  await database.query(
    `insert into agents.workers (id, judge_model, embedding_model, providers)
     values ($1, $2, $3, $4)
     on conflict (id) do update set last_seen_at = now()`,
    [poolId, settings.judgeModel?.name, settings.embeddingModel?.name, Object.keys(settings.providers)],
  );
}

export async function signOff(database: Database, poolId: string): Promise<void> {
  await database.query(
    "with gone as (delete from agents.workers where id = $1) select graphile_worker.force_unlock_workers(array[$1])",
    [poolId],
  );
}
