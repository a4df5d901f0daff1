import { allItems, type Lenser, type PageOptions } from "@lenser/client";
import type { Page } from "@lenser/contract";

async function all<Item, Detail>(
  list: (page: PageOptions) => Promise<Page<Item>>,
  detail?: (item: Item) => Promise<Detail>,
) {
  const items: object[] = [];
  for await (const item of allItems(list)) items.push({ ...item, ...(await detail?.(item)) });
  return items;
}

/** All that the SDK can read of a database. */
export async function readEverything(lenser: Lenser): Promise<object> {
  const { workspaces, models, targets, documents, workflows, teamRuns, evaluations, cases, rubrics, outputSets } =
    lenser;
  const { runs, results, comparisons, groundTruths, reviews, webhooks } = lenser;
  return {
    workspaces: await all(
      (page) => workspaces.list(page),
      async ({ id }) => ({
        members: await all((page) => workspaces.listMembers(id, page)),
        tokens: await all((page) => workspaces.listTokens(id, page)),
      }),
    ),
    models: await all((page) => models.list(page)),
    targets: await all(
      (page) => targets.list(page),
      async ({ id }) => ({ documents: await all((page) => documents.list(id, page)) }),
    ),
    workflows: await all(
      (page) => workflows.list(page),
      async ({ id }) => ({
        teamRuns: await all(
          (page) => teamRuns.list(id, page),
          (each) => teamRuns.get(each.id),
        ),
      }),
    ),
    evaluations: await all(
      (page) => evaluations.list(page),
      async ({ id, baseline, is_ground_truth }) => ({
        cases: await all((page) => cases.list(id, page)),
        versions: await all(
          (page) => cases.versions(id, page),
          async ({ version }) => ({ cases: await all((page) => cases.atVersion(id, version, page)) }),
        ),
        rubrics: await all((page) => rubrics.list(id, page)),
        outputSets: await all((page) => outputSets.list(id, page)),
        webhook: await webhooks.get(id),
        runs: await all(
          (page) => runs.list(id, page),
          async (run) => ({
            results: await all(
              (page) => results.list(run.id, page),
              (result) => results.get(result.id),
            ),
            reviews: await all((page) => reviews.list(run.id, page)),
            comparison: baseline && run.status === "completed" ? await comparisons.get(run.id) : null,
            validation: is_ground_truth ? [await groundTruths.scores(run.id), await groundTruths.script(run.id)] : null,
          }),
        ),
      }),
    ),
  };
}
