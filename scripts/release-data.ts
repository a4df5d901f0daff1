// A little synthetic data of the main kinds that Lenser stores, for a release's dump.

import type { Lenser } from "@lenser/client";

/** It needs a worker, with a model that repeats its prompt. */
export async function addReleaseData(lenser: Lenser): Promise<void> {
  const { id: workspaceId } = await lenser.workspaces.create("Team");
  await lenser.workspaces.createToken(workspaceId, "CI");
  await addRecordedHistory(lenser, workspaceId);
  await addReviewedHistory(lenser, workspaceId);
  await addLiveHistory(lenser);
}

async function addRecordedHistory(
  { evaluations, runs, baselines, cases, rubrics, outputSets }: Lenser,
  workspaceId: string,
): Promise<void> {
  const sums = [
    { user_defined_id: "small", input: "2 + 2", expected: 4, tags: ["easy"] },
    { user_defined_id: "large", input: { prompt: "2⁶⁴ + 1" }, expected: "18446744073709551617", weight: 0.5 },
    { input: "0 / 0", expected: { contains: "undefined" } },
  ];
  const { id } = await evaluations.create({
    name: "Sums",
    workspaceId,
    cases: sums,
    scoringRules: { rubric: "binary_pass" },
  });
  await outputSets.create(id, "first", [{ output: "4" }, { output: "18446744073709551617" }, { error: "It crashed" }]);
  await baselines.set(id, (await runs.wait(await runs.queue(id))).id);
  const [small, , last] = (await cases.list(id)).items;
  await cases.update(small?.id ?? "", { weight: 2 });
  await cases.delete(last?.id ?? "");
  await rubrics.create(id, [{ name: "number", threshold: 1, check: { type: "number" } }]);
  await outputSets.create(id, "second", [{ output: "4." }, { output: "18446744073709551616" }]);
  await runs.wait(await runs.rescore((await runs.wait(await runs.queue(id))).id));
}

async function addReviewedHistory(
  { evaluations, runs, baselines, reviews, webhooks }: Lenser,
  workspaceId: string,
): Promise<void> {
  const { evaluation } = await evaluations.importSuite({
    name: "Orders",
    workspaceId,
    cases: [
      { user_defined_id: "late", input: "Where is 7?", expected: "Sent", group: "order 7", tags: ["post"] },
      { user_defined_id: "cost", input: "Price of 7?", checks: [{ type: "matches", contains: "9" }], group: "order 7" },
      { user_defined_id: "chat", input: {}, turns: [{ user: "Hello" }, { user: "Cancel 7", expected: "Cancelled" }] },
    ],
    outputs: {
      name: "recorded",
      rows: [
        {
          user_defined_id: "late",
          output: "Sent",
          tool_calls: [{ name: "find", args: { id: 7 } }],
          reasoning: "Look.",
        },
        {
          user_defined_id: "cost",
          output: "Nine",
          context: [{ text: "7 costs 9" }],
          usage: { input_tokens: 5, output_tokens: 1 },
        },
        {
          user_defined_id: "chat",
          output: "Cancelled",
          messages: [
            { role: "user", content: "Hello" },
            { role: "assistant", content: "Hello" },
            { role: "user", content: "Cancel 7" },
            { role: "assistant", content: "Cancelled" },
          ],
        },
      ],
    },
  });
  const origin = { commit: "0".repeat(40), branch: "main", dirty: false, label: "first" };
  const whole = await runs.wait(await runs.queue(evaluation.id, { origin }));
  await baselines.set(evaluation.id, whole.id);
  await reviews.save(whole.id, [{ user_defined_id: "cost", passed: true, note: "Right, in words" }]);
  await runs.wait(await runs.queue(evaluation.id, { selection: { tags: ["post"] } }));
  await webhooks.set(evaluation.id, "https://hooks.example.test/orders"); // Last, so that no run calls it.
}

async function addLiveHistory(lenser: Lenser): Promise<void> {
  const { models, targets, evaluations, workflows, teamRuns, runs, documents, groundTruths } = lenser;
  const { id: model_id } = await models.create({
    name: "echo",
    parameters: { temperature: 0 },
    input_price: 1,
    output_price: 2,
  });
  const lens = await targets.create({
    name: "title",
    target_type: "lens",
    definition: { template: "On [[topic]]", model_id },
  });
  const agent = await targets.create({
    name: "reviewer",
    target_type: "agent",
    definition: { instructions: "Review.", model_id },
  });
  const definition = { inputs: ["topic"], nodes: [{ key: "write", target_id: lens.id }], edges: [] };
  const { id: targetId } = await targets.create({ name: "publish", target_type: "workflow", definition });
  await workflows.assign(targetId, "evaluator", agent.id);
  await evaluations.create({
    name: "Titles",
    targetType: "workflow",
    targetId,
    cases: [{ input: { topic: "owls" }, expected: "On owls" }],
  });
  for (const run of (await teamRuns.wait(await teamRuns.dispatch(targetId, { topic: "bees" }))).evaluation_runs)
    await runs.wait(run.id);

  const reader = await targets.create({
    name: "reader",
    target_type: "agent",
    definition: { prompts: [{ name: "rent", prompt: "Rent?" }], model_id },
  });
  await documents.add(reader.id, [{ file_name: "mill.txt", text: "$900", user_defined_id: "mill" }]);
  const truth = await evaluations.create({
    name: "Leases",
    targetId: reader.id,
    cases: [{ user_defined_id: "mill", input: "mill", expected: { rent: 900 } }],
    scoringRules: { criteria: [{ name: "fields", threshold: 1, check: { type: "fields", mode: "rules" } }] },
  });
  await runs.wait(await groundTruths.extractAndValidate(truth.id));
}
