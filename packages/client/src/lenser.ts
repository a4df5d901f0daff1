import type { SupabaseClient } from "@supabase/supabase-js";
import { Baselines } from "./groups/baselines.ts";
import { Cases } from "./groups/cases.ts";
import { Comparisons } from "./groups/comparisons.ts";
import { Documents } from "./groups/documents.ts";
import { Evaluations } from "./groups/evaluations.ts";
import { GroundTruths } from "./groups/ground-truths.ts";
import { Models } from "./groups/models.ts";
import { OutputSets } from "./groups/output-sets.ts";
import { Reports } from "./groups/reports.ts";
import { Results } from "./groups/results.ts";
import { Reviews } from "./groups/reviews.ts";
import { Rubrics } from "./groups/rubrics.ts";
import { Runners } from "./groups/runners.ts";
import { Runs } from "./groups/runs.ts";
import { Targets } from "./groups/targets.ts";
import { Tasks } from "./groups/tasks.ts";
import { TeamRuns } from "./groups/team-runs.ts";
import { Webhooks } from "./groups/webhooks.ts";
import { Workers } from "./groups/workers.ts";
import { Workflows } from "./groups/workflows.ts";
import { Workspaces } from "./groups/workspaces.ts";
import { Rpc } from "./rpc.ts";
import { withToken } from "./token.ts";
import type { Validators } from "./validation.ts";

export interface Lenser {
  /** For signing in: `lenser.supabase.auth.signInWithPassword(…)`. */
  supabase: SupabaseClient;
  workspaces: Workspaces;
  evaluations: Evaluations;
  cases: Cases;
  rubrics: Rubrics;
  outputSets: OutputSets;
  runs: Runs;
  results: Results;
  reviews: Reviews;
  baselines: Baselines;
  comparisons: Comparisons;
  reports: Reports;
  webhooks: Webhooks;
  groundTruths: GroundTruths;
  documents: Documents;
  models: Models;
  targets: Targets;
  workflows: Workflows;
  teamRuns: TeamRuns;
  tasks: Tasks;
  workers: Workers;
  runners: Runners;
}

/** Of the client, the SDK's methods use only `rpc`. */
export function lenserOn(client: SupabaseClient, validators: Validators, token?: string): Lenser {
  const supabase = token ? withToken(client, token) : client;
  const parts = [new Rpc(supabase), validators] as const;
  const groups = {
    supabase,
    workspaces: new Workspaces(...parts),
    evaluations: new Evaluations(...parts),
    cases: new Cases(...parts),
    rubrics: new Rubrics(...parts),
    outputSets: new OutputSets(...parts),
    runs: new Runs(...parts),
    results: new Results(...parts),
    reviews: new Reviews(...parts),
    baselines: new Baselines(...parts),
    comparisons: new Comparisons(...parts),
    webhooks: new Webhooks(...parts),
    groundTruths: new GroundTruths(...parts),
    documents: new Documents(...parts),
    models: new Models(...parts),
    targets: new Targets(...parts),
    workflows: new Workflows(...parts),
    teamRuns: new TeamRuns(...parts),
    tasks: new Tasks(...parts),
    workers: new Workers(...parts),
    runners: new Runners(...parts),
  };
  return { ...groups, reports: new Reports(groups) };
}
