import { randomUUID } from "node:crypto";
import pg from "pg";
import { beforeAll, describe, expect, test } from "vitest";
import { withToken } from "../../packages/client/src/token.ts";
import { lenserFor, useLenser } from "../support/lenser.ts";
import { type Fixture, makeFixture } from "./permissions-fixture.ts";

const t = useLenser();
const CALLERS = ["owner", "co_owner", "operator", "revoked", "stranger", "anon", "token", "other_token"] as const;
const users = {};

const OWNER = ["owner"];
const MANAGERS = [...OWNER, "co_owner", "token"];
const MEMBERS = [...MANAGERS, "operator"];
const SIGNED_IN = [...MEMBERS, "revoked", "stranger", "other_token"];

/** Who may call each RPC on a workspace's things. `sees` is for a list that anyone may call, and that filters. */
type Rule = { may: string[]; sees?: string[]; args: (fixture: Fixture) => object };

const evaluation = (f: Fixture) => ({ p_evaluation_id: f.evaluation });
const run = (f: Fixture) => ({ p_run_id: f.run });
const workspace = (f: Fixture) => ({ p_ai_lenser_id: f.workspace });
const managers = (args: Rule["args"]): Rule => ({ may: MANAGERS, args });
const members = (args: Rule["args"]): Rule => ({ may: MEMBERS, args });
const filtered = (sees: string[], args: Rule["args"] = workspace): Rule => ({ may: SIGNED_IN, sees, args });
const people = (rule: Rule): Rule => ({ ...rule, may: rule.may.filter((caller) => !caller.endsWith("token")) });
const criteria = [{ name: "right", threshold: 1 }];

const rules: Record<string, Rule> = {
  fn_create_workspace: people({ may: SIGNED_IN, args: () => ({ p_name: "mine" }) }),
  fn_rename_workspace: people(managers((f) => ({ ...workspace(f), p_name: "renamed" }))),
  fn_delete_workspace: { may: OWNER, args: (f) => ({ p_ai_lenser_id: f.emptyWorkspace }) },
  fn_list_workspaces: filtered(MEMBERS, () => ({ p_limit: 5000 })),
  fn_list_members: people(members(workspace)),
  fn_set_member: {
    may: OWNER,
    args: (f) => ({ ...workspace(f), p_email: users.stranger.email, p_role: "co_owner" }),
  },
  fn_accept_invitation: people(members(workspace)),
  fn_remove_member: people(managers((f) => ({ ...workspace(f), p_lenser_id: users.bystander.id }))),
  fn_create_token: people(managers((f) => ({ ...workspace(f), p_name: "another" }))),
  fn_list_tokens: people(managers(workspace)),
  fn_revoke_token: people(managers((f) => ({ p_token_id: f.token.id }))),
  // The callers "token" and "other_token" make every call of this table through it.
  fn_call_with_token: { may: [], args: () => ({ p_token: "lenser_unknown", p_rpc: "fn_list_evaluations" }) },

  fn_upload_rows: { may: OWNER, args: (f) => ({ p_rows: [], p_upload_id: f.ownersUpload, p_rows_before: 1 }) },
  fn_discard_upload: { may: OWNER, args: (f) => ({ p_upload_id: f.ownersUpload }) },

  fn_create_evaluation_with_cases: managers((f) => ({
    ...workspace(f),
    p_name: "new",
    p_target_type: "agent",
    p_target_id: null,
  })),
  fn_import_suite: managers((f) => ({ ...workspace(f), p_name: "suite", p_cases_upload_id: f.casesUpload })),
  fn_get_evaluation: managers(evaluation),
  fn_list_evaluations: filtered(MANAGERS),
  fn_update_evaluation: managers((f) => ({ ...evaluation(f), p_changes: { name: "renamed" } })),
  fn_delete_evaluation: managers(evaluation),

  fn_list_evaluation_cases: managers(evaluation),
  fn_get_evaluation_case: managers((f) => ({ p_case_id: f.case })),
  fn_add_evaluation_case: managers((f) => ({ ...evaluation(f), p_case: { input: "another" } })),
  fn_update_evaluation_case: managers((f) => ({ p_case_id: f.case, p_changes: { weight: 2 } })),
  fn_delete_evaluation_case: managers((f) => ({ p_case_id: f.case })),
  fn_import_evaluation_cases: managers((f) => ({ ...evaluation(f), p_upload_id: f.casesUpload })),

  fn_create_evaluation_rubric: managers((f) => ({ ...evaluation(f), p_criteria: criteria })),
  fn_list_evaluation_rubrics: managers(evaluation),
  fn_try_criteria: managers((f) => ({ ...evaluation(f), p_criteria: criteria, p_sample: { output: 1 } })),
  fn_create_output_set: managers((f) => ({ ...evaluation(f), p_name: "set", p_outputs: [{ output: 1 }] })),
  fn_list_output_sets: managers(evaluation),

  fn_run_evaluation: managers(evaluation),
  fn_queue_evaluation_run: managers(evaluation),
  fn_rescore_run: managers(run),
  fn_get_evaluation_run: managers(run),
  fn_list_evaluation_runs: managers(evaluation),
  fn_cancel_evaluation_run: managers((f) => ({ p_run_id: f.queuedRun })),
  fn_delete_evaluation_run: managers(run),
  fn_prune_evaluation_runs: managers((f) => ({ ...evaluation(f), p_keep: 0 })),
  fn_get_evaluation_results: managers(run),
  fn_export_evaluation_results: managers(run),
  fn_export_results_as_json: managers(run),
  fn_search_results: managers((f) => ({ ...run(f), p_filter: { text: "a" } })),
  fn_group_failures: managers(run),
  fn_get_run_verdicts: managers((f) => ({ p_run_ids: [f.run] })),
  fn_list_cases_across_runs: managers((f) => ({ p_run_ids: [f.run] })),
  fn_get_case_history: managers((f) => ({ p_case_id: f.case })),
  fn_get_result_document: managers((f) => ({ p_result_id: f.result })),
  fn_get_case_result: managers((f) => ({ p_result_id: f.result })),

  fn_get_evaluation_baseline: managers(evaluation),
  fn_set_evaluation_baseline: managers((f) => ({ ...evaluation(f), ...run(f) })),
  fn_clear_evaluation_baseline: managers(evaluation),
  fn_compare_runs: managers((f) => ({ ...run(f), p_baseline_run_id: f.run })),
  fn_list_case_changes: managers((f) => ({ ...run(f), p_change: "regressed", p_baseline_run_id: f.run })),
  fn_compare_with_report: managers((f) => ({
    ...run(f),
    p_upload_id: f.casesUpload,
    p_report: { run_id: f.run, score: 1, errored: 0 },
  })),

  fn_rank_runs: managers((f) => ({ p_run_ids: [f.run, f.secondRun] })),
  fn_get_evaluation_webhook: managers(evaluation),
  fn_set_evaluation_webhook: managers((f) => ({
    ...evaluation(f),
    p_url: "https://example.test/hook",
    p_format: "json",
  })),
  fn_clear_evaluation_webhook: managers(evaluation),

  fn_create_model: managers((f) => ({ ...workspace(f), p_model: { name: "another" } })),
  fn_update_model: managers((f) => ({ p_model_id: f.model, p_model: { name: "renamed" } })),
  fn_delete_model: managers((f) => ({ p_model_id: f.model })),
  fn_list_models: filtered(MANAGERS),
  fn_create_target: managers((f) => ({
    ...workspace(f),
    p_name: "t",
    p_target_type: "lens",
    p_definition: { template: "x" },
  })),
  fn_update_target: managers((f) => ({ p_target_id: f.spareAgent, p_name: "t", p_definition: { instructions: "x" } })),
  fn_get_target: managers((f) => ({ p_target_id: f.spareAgent })),
  fn_delete_target: managers((f) => ({ p_target_id: f.spareAgent })),
  fn_try_target: managers((f) => ({ p_target_id: f.spareAgent, p_case: { input: 1 } })),
  fn_list_targets: filtered(MANAGERS),

  fn_list_workflows: filtered(MEMBERS),
  fn_assign_workflow: managers((f) => ({
    p_workflow_id: f.workflow,
    p_assignee_kind: "evaluator",
    p_assignee_id: f.spareAgent,
  })),
  fn_unassign_workflow: managers((f) => ({ p_assignment_id: f.assignment })),
  fn_dispatch_team_run: members((f) => ({ p_workflow_id: f.workflow })),
  fn_get_team_run: members((f) => ({ p_team_run_id: f.teamRun })),
  fn_get_team_run_graph: members((f) => ({ p_team_run_id: f.teamRun })),
  fn_list_team_runs: members((f) => ({ p_workflow_id: f.workflow })),
  fn_cancel_team_run: members((f) => ({ p_team_run_id: f.teamRun })),
  fn_trigger_post_run_evaluations: filtered(MANAGERS, (f) => ({
    p_workflow_id: f.hostWorkflow,
    p_team_run_id: randomUUID(),
  })),

  fn_list_cases_versions: managers(evaluation),
  fn_list_cases_at_version: managers(evaluation),
  fn_list_version_changes: managers((f) => ({ ...evaluation(f), p_version: 1 })),
  fn_restore_cases_version: managers((f) => ({ ...evaluation(f), p_version: 1 })),
  fn_set_ground_truth_cell: managers((f) => ({ p_case_id: f.case, p_prompt: "rent", p_cell: { value: 2 } })),
  fn_get_validation_grid: managers(run),
  fn_get_validation_scores: managers(run),
  fn_get_comparison_script: managers(run),
  fn_map_columns: { may: SIGNED_IN, args: () => ({ p_columns: [], p_prompts: [] }) },
  fn_add_documents: managers((f) => ({ p_target_id: f.extractor, p_upload_id: f.documentsUpload })),
  fn_list_documents: managers((f) => ({ p_target_id: f.extractor })),
  fn_set_document_id: managers((f) => ({ p_document_id: f.document, p_user_defined_id: "b" })),
  fn_delete_document: managers((f) => ({ p_document_id: f.document })),
  fn_assign_document_ids: managers((f) => ({ p_target_id: f.extractor, p_source: { file_name: true } })),
  fn_extract_and_validate: managers((f) => ({ p_evaluation_id: f.groundTruth })),

  fn_save_reviews: managers((f) => ({ ...run(f), p_reviews: [] })),
  fn_undo_reviews: managers(run),
  fn_list_reviews: managers(run),
  fn_get_review_queue: managers(run),
  fn_get_review_summary: managers(run),
  fn_list_disagreements: managers(run),
  fn_compare_reviews: managers((f) => ({ ...run(f), p_baseline_run_id: f.secondRun })),
  fn_try_judge: managers((f) => ({ ...run(f), p_changes: { prompt: "Is it kind?" } })),
  fn_compare_outputs: managers((f) => ({ ...run(f), p_question: "Which?", p_baseline_run_id: f.secondRun })),
  fn_accept_output: managers((f) => ({ p_result_id: f.result })),
  fn_copy_case: managers((f) => ({ p_result_id: f.result, p_evaluation_id: f.groundTruth })),

  fn_get_task: { may: OWNER, args: (f) => ({ p_task_id: f.task }) },
  fn_cancel_task: { may: OWNER, args: (f) => ({ p_task_id: f.task }) },
  fn_register_runner: managers((f) => ({
    ...workspace(f),
    p_runner_id: randomUUID(),
    p_stand_by: { target_ids: [f.spareAgent], scorers: [] },
  })),
  fn_exchange_calls: { may: OWNER, args: (f) => ({ p_runner_id: f.runner }) },
  fn_remove_runner: { may: OWNER, args: (f) => ({ p_runner_id: f.runner }) },
  fn_get_worker_status: { may: SIGNED_IN, args: () => ({}) },
};

beforeAll(async () => {
  users.owner = t.user;
  for (const name of ["co_owner", "operator", "revoked", "stranger", "bystander"])
    users[name] = await t.stack.addUser(name);
});

test("every public RPC has a rule here, and a comment", async () => {
  const rpcs = await t.sql(
    "select proname, obj_description(oid) as comment from pg_proc where pronamespace = 'public'::regnamespace",
  );
  expect(rpcs.map(({ proname }) => proname).sort()).toEqual(Object.keys(rules).sort());
  expect(rpcs.filter(({ comment }) => !comment)).toEqual([]);
});

test.each(Object.entries(rules))("%s", async (name, rule) => {
  const outcomes = {};
  const wanted = {};
  // Those who are refused change nothing, so they share a fixture; each of the others gets a fresh one.
  const untouched = await makeFixture(t.sql, users);
  for (const caller of CALLERS) {
    const fixture = rule.may.includes(caller) ? await makeFixture(t.sql, users) : untouched;
    const token = caller.endsWith("token") ? fixture[caller] : undefined;
    const uploads = await fixture.uploadAs(users[caller] ?? token);
    const { supabase } = lenserFor(t.stack, users[caller]);
    const client = token && name !== "fn_call_with_token" ? withToken(supabase, token.secret) : supabase;
    const { data, error } = await client.rpc(name, rule.args({ ...fixture, ...uploads }));
    const shows = Array.isArray(data) ? data.length > 0 : JSON.stringify(data).includes(fixture.workspace);
    outcomes[caller] = error ? error.code : { ok: true, ...(rule.sees && { shows }) };
    wanted[caller] = rule.may.includes(caller)
      ? { ok: true, ...(rule.sees && { shows: rule.sees.includes(caller) }) }
      : "42501";
  }
  expect(outcomes).toEqual(wanted);
});

describe("every id is checked, not only the first", () => {
  test.each<[string, (mine: Fixture, theirs: Fixture) => object]>([
    ["fn_run_evaluation", (mine, theirs) => ({ ...evaluation(mine), p_model_id: theirs.model })],
    ["fn_queue_evaluation_run", (mine, theirs) => ({ ...evaluation(mine), p_output_set_id: theirs.outputSet })],
    ["fn_queue_evaluation_run", (mine, theirs) => ({ ...evaluation(mine), p_options: { runner_id: theirs.runner } })],
    [
      "fn_queue_evaluation_run",
      (mine, theirs) => ({ ...evaluation(mine), p_options: { target_id: theirs.spareAgent } }),
    ],
    [
      "fn_queue_evaluation_run",
      (mine, theirs) => ({ ...evaluation(mine), p_options: { stop_early: { baseline_run_id: theirs.run } } }),
    ],
    [
      "fn_queue_evaluation_run",
      (mine, theirs) => {
        const [root, definition] = [randomUUID(), { member_ids: [theirs.spareAgent] }];
        const target = { root, targets: { [root]: { name: "x", target_type: "team", definition } } };
        return { ...evaluation(mine), p_options: { target } };
      },
    ],
    ["fn_register_runner", (_, theirs) => ({ p_runner_id: theirs.runner })],
    [
      "fn_register_runner",
      (_, theirs) => ({ p_runner_id: randomUUID(), p_stand_by: { target_ids: [theirs.spareAgent], scorers: [] } }),
    ],
    ["fn_set_evaluation_baseline", (mine, theirs) => ({ ...evaluation(mine), ...run(theirs) })],
    ["fn_compare_reviews", (mine, theirs) => ({ ...run(mine), p_baseline_run_id: theirs.run })],
    ["fn_compare_outputs", (mine, theirs) => ({ ...run(mine), p_question: "Which?", p_baseline_run_id: theirs.run })],
    ["fn_try_judge", (mine, theirs) => ({ ...run(mine), p_changes: {}, p_options: { runner_id: theirs.runner } })],
    ["fn_copy_case", (mine, theirs) => ({ p_result_id: mine.result, ...evaluation(theirs) })],
    ["fn_copy_case", (mine, theirs) => ({ p_result_id: theirs.result, ...evaluation(mine) })],
    ["fn_compare_runs", (mine, theirs) => ({ ...run(mine), p_baseline_run_id: theirs.run })],
    ["fn_list_case_changes", (mine, theirs) => ({ ...run(mine), p_change: "flaky", p_upload_id: theirs.run })],
    ["fn_import_evaluation_cases", (mine, theirs) => ({ ...evaluation(mine), p_upload_id: theirs.ownersUpload })],
    [
      "fn_create_output_set",
      (mine, theirs) => ({ ...evaluation(mine), p_name: "x", p_upload_id: theirs.ownersUpload }),
    ],
    ["fn_update_evaluation", (mine, theirs) => ({ ...evaluation(mine), p_changes: { target_id: theirs.workflow } })],
    [
      "fn_update_evaluation",
      (mine, theirs) => ({ ...evaluation(mine), p_changes: { ai_lenser_id: theirs.workspace } }),
    ],
    [
      "fn_try_target",
      (mine, theirs) => ({ p_target_id: mine.spareAgent, p_case: { input: 1 }, p_model_id: theirs.model }),
    ],
    [
      "fn_create_target",
      (_, theirs) => ({ p_name: "x", p_target_type: "team", p_definition: { member_ids: [theirs.spareAgent] } }),
    ],
    [
      "fn_create_target",
      (_, theirs) => ({ p_name: "x", p_target_type: "lens", p_definition: { template: "x", model_id: theirs.model } }),
    ],
    [
      "fn_assign_workflow",
      (mine, theirs) => ({ p_workflow_id: mine.workflow, p_assignee_kind: "agent", p_assignee_id: theirs.spareAgent }),
    ],
    [
      "fn_create_evaluation_with_cases",
      (_, theirs) => ({ p_name: "x", p_target_type: "workflow", p_target_id: theirs.workflow }),
    ],
    [
      "fn_create_evaluation_with_cases",
      () => ({ p_name: "x", p_target_type: "lens", p_target_id: null, p_owner_lenser_id: users.owner.id }),
    ],
  ])("%s, %#", async (name, args) => {
    const theirs = await makeFixture(t.sql, users);
    const mine = await makeFixture(t.sql, { owner: users.stranger });
    const { error } = await lenserFor(t.stack, users.stranger).supabase.rpc(name, args(mine, theirs));
    expect(["42501", "P0002"]).toContain(error?.code);
  });
});

describe("beyond the RPCs", () => {
  async function asRole(role: string, userId: string | undefined, statement: string) {
    const client = new pg.Client(t.stack.databaseUrl);
    await client.connect();
    try {
      await client.query("select set_config('request.jwt.claim.sub', $1, false)", [userId]);
      await client.query(`set role ${role}`);
      return (await client.query(statement)).rows;
    } finally {
      await client.end();
    }
  }

  test("service_role may act on everything", async () => {
    const fixture = await makeFixture(t.sql, users);
    const service = lenserFor(t.stack, undefined, t.stack.secretKey);
    expect(await service.runs.get(await service.runs.queue(fixture.evaluation))).toMatchObject({ status: "queued" });
  });

  test("no API role can write a table, or run a helper that does", async () => {
    const granted = await t.sql(`
      select role, relname as name from pg_class, unnest('{anon, authenticated, service_role}'::text[]) as role
      where relnamespace = 'agents'::regnamespace and relkind in ('r', 'v')
        and has_table_privilege(role, oid, 'insert, update, delete, truncate')
      union all
      select role, proname from pg_proc, unnest('{anon, authenticated, service_role}'::text[]) as role
      where pronamespace = 'agents'::regnamespace and has_function_privilege(role, oid, 'execute')
        and (role = 'anon' or proname not in ('caller_may_use', 'caller_is_member', 'fn_trigger_post_run_evaluations'))`);
    expect(granted).toEqual([]);
    const write = "update agents.evaluation_runs set score = 1";
    await expect(asRole("authenticated", users.owner.id, write)).rejects.toMatchObject({ code: "42501" });
    const { error } = await t.lenser.supabase
      .schema("agents")
      .from("evaluation_runs")
      .update({ score: 1 })
      .gte("number", 0);
    expect(error).not.toBeNull();
  });

  test("every table has row security with select policies only, and shows a newcomer nothing", async () => {
    const fixture = await makeFixture(t.sql, users);
    const newcomer = await t.stack.addUser("newcomer");
    const relations = await t.sql(`
      select relname, relkind = 'v' or (relrowsecurity and (select bool_and(polcmd = 'r') from pg_policy where polrelid = pg_class.oid)) as ok
      from pg_class
      where relnamespace = 'agents'::regnamespace and relkind in ('r', 'v') and has_table_privilege('authenticated', oid, 'select')`);
    expect(relations.filter(({ ok }) => !ok)).toEqual([]);
    const anyRow = relations.map(({ relname }) => `select '${relname}' as name from agents.${relname}`).join(" union ");
    expect(await asRole("authenticated", newcomer.id, anyRow)).toEqual([]);
    const results = `select score::int from agents.evaluation_case_results where evaluation_run_id = '${fixture.run}'`;
    expect(await asRole("authenticated", users.co_owner.id, results)).toEqual([{ score: 1 }]);
    expect(await asRole("authenticated", users.operator.id, results)).toEqual([]);
  });
});
