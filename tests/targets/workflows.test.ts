import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { lenserFor, queueRecorded } from "../support/lenser.ts";
import { apiError } from "../support/model-server.ts";
import { useLiveLenser } from "./live.ts";

const { t, script, model, target, lens, evaluationOf } = useLiveLenser();
const cases = [{ input: { topic: "owls" }, expected: "About owls" }];

async function newWorkflow() {
  const { id } = await lens("About [[topic]]");
  return target("workflow", { inputs: ["topic"], nodes: [{ key: "write", target_id: id }], edges: [] });
}

const execute = async (workflow) =>
  t.lenser.teamRuns.wait(await t.lenser.teamRuns.dispatch(workflow.id, { topic: "bees" }));
const runCount = async (evaluation) => (await t.lenser.runs.list(evaluation.id)).total;

test("a completed workflow yields one run of each evaluation, however often the RPC is called too", async () => {
  const workflow = await newWorkflow();
  const evaluations = [
    await evaluationOf(workflow, cases),
    await evaluationOf(workflow, cases),
    await evaluationOf(workflow, []),
  ];
  const teamRun = await execute(workflow);
  expect(teamRun).toMatchObject({ status: "completed", output: "About bees" });

  const ids = teamRun.evaluation_runs.map(({ id }) => id);
  const again = await Promise.all([1, 2].map(() => t.lenser.workflows.triggerEvaluations(workflow.id, teamRun.id)));
  expect(again).toEqual([ids, ids]);
  for (const id of ids) expect(await t.lenser.runs.wait(id)).toMatchObject({ score: 1, team_run_id: teamRun.id });
  expect(await Promise.all(evaluations.map(runCount))).toEqual([1, 1, 0]);
  expect((await t.lenser.teamRuns.list(workflow.id)).total).toBe(1);
});

test("a host application's own ids work, concurrently and from SQL", async () => {
  const [workflowId, teamRunId] = [randomUUID(), randomUUID()];
  const changes = { target_type: "workflow", target_id: workflowId };
  const { evaluation } = await queueRecorded(t.lenser, [{ expected: 1, output: 1 }], { changes, run: undefined });
  await Promise.all([
    ...[1, 2, 3].map(() => t.lenser.workflows.triggerEvaluations(workflowId, teamRunId)),
    ...[1, 2, 3].map(() => t.sql("select agents.fn_trigger_post_run_evaluations($1, $2)", [workflowId, teamRunId])),
  ]);
  expect(await runCount(evaluation)).toBe(1);
  const [next] = await t.lenser.workflows.triggerEvaluations(workflowId, randomUUID());
  expect(await t.lenser.runs.wait(next)).toMatchObject({ number: 2, score: 1 });
});

test("a failed or cancelled team run queues nothing", async () => {
  const workflow = await newWorkflow();
  const evaluation = await evaluationOf(workflow, cases);
  script.chat = () => apiError(400, "Not today");
  const failed = await execute(workflow);
  expect(failed).toMatchObject({ status: "failed", error: expect.stringContaining("Not today") });

  script.chat = () => ({ breakdown: "silence" });
  const cancelled = await t.lenser.teamRuns.cancel(await t.lenser.teamRuns.dispatch(workflow.id, { topic: "x" }));
  for (const { id } of [failed, cancelled])
    expect(await t.lenser.workflows.triggerEvaluations(workflow.id, id)).toEqual([]);
  expect(await runCount(evaluation)).toBe(0);
});

test("an assignee acts on the result, and an evaluator acts in its place", async () => {
  script.chat = ({ body, prompt }) => (body.messages.length > 1 ? `${body.messages[0].content} ${prompt}` : prompt);
  const workflow = await newWorkflow();
  const agent = async (instructions) => (await target("agent", { instructions, model_id: await model() })).id;
  const evaluator = await t.lenser.workflows.assign(workflow.id, "evaluator", await agent("Review."));
  await t.lenser.workflows.assign(workflow.id, "agent", await agent("Publish."));
  expect(await execute(workflow)).toMatchObject({
    assignee_kind: "evaluator",
    output: "About bees",
    assignee_output: expect.stringMatching(/^Review.*About bees/s),
  });
  await t.lenser.workflows.unassign(evaluator.id);
  expect((await execute(workflow)).assignee_output).toMatch(/^Publish/);
});

test("the trigger passes over an evaluation whose owner has lost the workflow", async () => {
  const { id: workspaceId } = await t.lenser.workspaces.create("Shared");
  const user = await t.stack.addUser("leaver");
  await t.lenser.workspaces.setMember(workspaceId, user.email, "co_owner");
  const save = (target_type, definition) =>
    t.lenser.targets.create({ name: target_type, target_type, definition }, { workspaceId });
  const { id: model_id } = await t.lenser.models.create({ name: "small" }, { workspaceId });
  const nodes = [{ key: "write", target_id: (await save("lens", { template: "About [[topic]]", model_id })).id }];
  const workflow = await save("workflow", { inputs: ["topic"], nodes, edges: [] });
  const leaver = lenserFor(t.stack, user);
  const theirs = await leaver.evaluations.create({
    name: "theirs",
    targetType: "workflow",
    targetId: workflow.id,
    cases,
  });
  const mine = await evaluationOf(workflow, cases);
  await t.lenser.workspaces.removeMember(workspaceId, user.id);

  await execute(workflow);
  expect([(await leaver.runs.list(theirs.id)).total, await runCount(mine)]).toEqual([0, 1]);
});

test("a missing input is refused at dispatch", async () => {
  await expect(t.lenser.teamRuns.dispatch((await newWorkflow()).id)).rejects.toThrow('needs the input "topic"');
});
