import {
  type Conversation,
  type CriterionResult,
  type Json,
  type JsonObject,
  type Model,
  type RunSummary,
  type Step,
  type StoredToolCall,
  type ToolCall,
  toStorableJson,
  toStoredToolCall,
  type Usage,
} from "@lenser/contract";
import type { AnswerDetails } from "@lenser/targets";
import type { Database } from "./database.ts";
import { isStillHeld } from "./private-jobs.ts";

export interface PinnedRun {
  id: string;
  /** Its workspace, or with none its owner. */
  place_id: string;
  rubric_id: string | null;
  /** Both are as stored. They are validated before anything is called. */
  criteria: Json;
  pinned_target: Json;
  output_set_id: string | null;
  rescored_run_id: string | null;
  iterations: number;
  concurrency: number | null;
  may_stop_early: boolean;
  runner_id: string | null;
  /** The targets that the run brought along, which are not stored. */
  own_target_ids: string[];
}

/** What a result repeats of its case. */
interface CaseKey {
  case_id: string;
  iteration: number;
  user_defined_id: string;
  position: number;
  weight: number;
  tags: string[];
  case_hash: string;
  group_name: string | null;
  draw: number | null;
}

export interface PendingCase extends CaseKey {
  input: Json;
  expected: Json;
  checks: JsonObject[] | null;
  conversation: Conversation | null;
  has_output: boolean;
  output: Json;
  tool_calls: StoredToolCall[] | null;
  steps: Step[] | null;
  latency_ms: number | null;
  error: string | null;
  details: (AnswerDetails & { usage?: Partial<Usage> }) | null;
  /** How many the shard had left, of which this read may hold only the first. */
  remaining: number;
}

export interface NewResult extends CaseKey, Partial<Usage> {
  score: number | null;
  passed: boolean | null;
  error?: string;
  criteria?: CriterionResult[];
  output?: Json;
  tool_calls?: ToolCall[];
  steps?: Step[];
  latency_ms?: number;
  details?: AnswerDetails & { failed_turn?: number };
  scoring_usage?: ScoringUsage;
}

export type ScoringUsage = NonNullable<RunSummary["scoring_usage"]>;

export async function loadRun(database: Database, runId: string): Promise<PinnedRun | undefined> {
  const [run] = await database.query<PinnedRun>(
    `select
       run.id, coalesce(ai_lenser_id, owner_lenser_id) as place_id, rubric_id, criteria, pinned_target, output_set_id,
       rescored_run_id, run.iterations, concurrency, stop_early is not null as may_stop_early, runner_id,
       array(
         select jsonb_object_keys(pinned_target -> 'targets')
         except select id::text from agents.targets where pinned_target -> 'targets' ? id::text
       ) as own_target_ids
     from agents.evaluation_runs as run
     join agents.evaluations on evaluations.id = run.evaluation_id
     left join agents.evaluation_rubrics on evaluation_rubrics.id = run.rubric_id
     where run.id = $1 and status = 'running'`,
    [runId],
  );
  return run;
}

/** The model that the run has used so far, or else the one that its caller chose, or else this worker's. */
export async function pinScoringModel(
  database: Database,
  runId: string,
  kind: keyof ScoringUsage,
  own: Model | undefined,
): Promise<Json> {
  const [row] = await database.query<{ model: Json }>(
    `update agents.evaluation_runs
     set scoring_models = jsonb_build_object($2::text, coalesce(nullif(chosen_models -> $2, 'null'), $3)) || scoring_models
     where id = $1 and status = 'running'
     returning scoring_models -> $2 as model`,
    [runId, kind, own && toStorableJson(own)],
  );
  return row?.model ?? null;
}

export function readPendingCases(
  database: Database,
  shard: { id: string; firstSlot: number; lastSlot: number },
): Promise<PendingCase[]> {
  return database.query("select * from agents.pending_cases($1, $2, $3)", [shard.id, shard.firstSlot, shard.lastSlot]);
}

/** The size goes with it, so that a page of results can be cut without reading them. */
export function serializeResult(result: NewResult): string {
  const json = toStorableJson(result.details || result.tool_calls ? asStored(result) : result);
  return `{"byte_size":${json.length},${json.slice(1)}`;
}

function asStored(result: NewResult): object {
  const turns = result.details?.turns?.map((turn) => ({ ...turn, tool_calls: turn.tool_calls?.map(toStoredToolCall) }));
  const details = Object.values(result.details ?? {}).some(Boolean) ? { ...result.details, turns } : undefined;
  return { ...result, details, tool_calls: result.tool_calls?.map(toStoredToolCall) };
}

/** False when the run has ended or stops with this batch, or another worker is now asking the target for these. */
export async function storeResults(
  database: Database,
  runId: string,
  jobId: string,
  serialized: string[],
): Promise<boolean> {
  const [row] = await database.query<{ stored: boolean }>(
    `select agents.store_results($1, $2) as stored
     where ${isStillHeld("$3")}
       or exists (select from agents.evaluation_runs where id = $1 and pinned_target is null)`,
    [runId, `[${serialized.join(",")}]`, jobId],
  );
  return row?.stored === true;
}
