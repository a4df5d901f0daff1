import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { limits } from "@lenser/contract";
import { zipSync } from "fflate";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createLenser } from "../../apps/cli/src/sdk.ts";
import { query } from "../local-stack/fixtures.ts";
import { Project } from "../support/cli.ts";

// The cap holds for each command, and for the server that answers the RPCs.
const project = new Project({ NODE_OPTIONS: "--max-old-space-size=192" });
let lenser: ReturnType<typeof createLenser>;
let databaseUrl: string;

beforeAll(async () => {
  await project.serve("--no-worker");
  const status = JSON.parse((await project.run("status", "--format", "json")).stdout);
  const { secretKey } = JSON.parse(readFileSync(join(project.folder, ".lenser/secrets.json"), "utf8"));
  [lenser, databaseUrl] = [createLenser({ url: status.api_url, key: secretKey }), status.database_url];
});
afterAll(() => project.remove());

const tooLong = "x".repeat(limits.valueBytes + 1);
const nested = (depth: number) => JSON.parse("[".repeat(depth) + "]".repeat(depth));
const tooDeep = nested(limits.nesting + 1);
const tooManyCriteria = Array.from({ length: limits.criteria + 1 }, (_, index) => ({
  name: `c${index}`,
  threshold: 1,
}));
const fine = { input: 1, expected: 1, output: 1 };

const TABLES = ["evaluations", "evaluation_cases", "evaluation_rubrics", "output_sets", "evaluation_runs", "uploads"];
const rowCounts = () =>
  query(databaseUrl, `select ${TABLES.map((table) => `(select count(*) from agents.${table}) as ${table}`)}`);

/** A small archive whose directory says that its one part inflates to more than the limit. */
function inflatingWorkbook(): Buffer {
  const bytes = Buffer.from(zipSync({ "xl/workbook.xml": new Uint8Array(1000) }));
  bytes.writeUInt32LE(limits.fileBytes + 1, bytes.lastIndexOf("xl/workbook.xml") - 22);
  return bytes;
}

describe("the CLI refuses", () => {
  const suite = (more: object) => JSON.stringify({ cases: [fine], ...more });
  const sparse = (name: string, size: number) => truncateSync(join(project.folder, name), size);
  beforeAll(() => {
    project.write({
      "fine.json": suite({}),
      "unanswered.json": suite({ cases: [{ input: 1, expected: 1 }] }),
      "many.csv": `id,expected,output\n${Array.from({ length: limits.cases + 1 }, (_, id) => `${id},1,1`).join("\n")}`,
      "long.json": suite({ cases: [{ ...fine, input: tooLong }] }),
      "long-outputs.jsonl": JSON.stringify({ output: tooLong }),
      "endless.csv": `prompt,expected,output\n${tooLong}${tooLong}`,
      "deep.json": suite({ cases: [{ ...fine, expected: tooDeep }] }),
      "abyss.jsonl": `{"input": ${"[".repeat(2_000_000)}${"]".repeat(2_000_000)}, "output": 1}`,
      "huge.csv": "prompt,expected,output\n",
      "inflating.xlsx": inflatingWorkbook(),
      "criteria.json": JSON.stringify(tooManyCriteria),
      "iterations.json": suite({ iterations: limits.iterations + 1 }),
    });
    sparse("endless.csv", limits.fileBytes);
    sparse("huge.csv", limits.fileBytes + 1);
  });

  test.each([
    ["many.csv", "limit of 1,000,000 cases"],
    ["long.json", "limit of 4 MiB a value"],
    ["unanswered.json --outputs long-outputs.jsonl", "limit of 4 MiB a value"],
    ["endless.csv", "limit of 4 MiB a value"],
    ["deep.json", "limit of 100 levels"],
    ["abyss.jsonl", "limit of 100 levels"],
    ["huge.csv", "limit of 512 MiB a file"],
    ["inflating.xlsx", "limit of 512 MiB a file once inflated"],
    ["fine.json --rubric criteria.json", "limited to 100 criteria"],
    ["fine.json --iterations 101", "limit of 100"],
    ["iterations.json", /iterations.*100/],
  ])("lenser eval %s: %s", async (args, limit) => {
    const before = await rowCounts();
    const { code, stdout, stderr } = await project.run("eval", ...args.split(" "));
    expect(stderr).toMatch(limit);
    expect([code, stdout, await rowCounts()]).toEqual([2, "", before]);
  });
});

// These go past the SDK, whose own checks would come first. No RPC takes a file.
describe("the RPCs refuse", () => {
  const rpc = (name: string, args: object) => lenser.supabase.rpc(name, args);
  const creating = (more: object) => ({ p_name: "new", p_target_type: "agent", p_target_id: null, ...more });
  let own: { p_evaluation_id: string };
  beforeAll(async () => {
    own = { p_evaluation_id: (await lenser.evaluations.create({ name: "own", cases: [{ input: 1 }] })).id };
  });

  const values = [
    ["4 MiB a value", tooLong],
    ["100 levels", tooDeep],
  ] as const;
  test.each<[string, string, () => object]>([
    ...values.flatMap(([limit, value]): [string, string, () => object][] => [
      ["fn_create_evaluation_with_cases", limit, () => creating({ p_cases: [{ input: value }] })],
      ["fn_add_evaluation_case", limit, () => ({ ...own, p_case: { input: 2, expected: value } })],
      ["fn_create_output_set", limit, () => ({ ...own, p_name: "set", p_outputs: [{ output: value }] })],
    ]),
    [
      "fn_create_evaluation_with_cases",
      "1,000,000 cases",
      () => creating({ p_cases: Array(limits.cases + 1).fill({}) }),
    ],
    [
      "fn_create_evaluation_with_cases",
      "100 criteria",
      () => creating({ p_scoring_rules: { criteria: tooManyCriteria } }),
    ],
    ["fn_create_evaluation_rubric", "100 criteria", () => ({ ...own, p_criteria: tooManyCriteria })],
    ["fn_queue_evaluation_run", "limit of 100", () => ({ ...own, p_iterations: 101 })],
    ["fn_update_evaluation", "limit of 100", () => ({ ...own, p_changes: { iterations: 101 } })],
    [
      "fn_create_output_set",
      "limit of 100",
      () => ({ ...own, p_name: "set", p_outputs: [{ output: 1, iteration: 101 }] }),
    ],
  ])("%s: %s", async (name, limit, args) => {
    const before = await rowCounts();
    expect((await rpc(name, args())).error).toMatchObject({ code: "22023", message: expect.stringContaining(limit) });
    expect(await rowCounts()).toEqual(before);
  });

  test("a streamed suite of more than 1,000,000 cases, and drop its upload", async () => {
    const before = await rowCounts();
    const cases = Array(limits.cases + 1).fill({ input: 1 });
    await expect(lenser.evaluations.importSuite({ name: "many", cases })).rejects.toThrow("1,000,000 cases");
    expect(await rowCounts()).toEqual(before);
  });

  test("nothing that is just at a limit", async () => {
    const cases = [{ input: tooLong.slice(1), expected: nested(limits.nesting) }];
    const p_scoring_rules = { criteria: tooManyCriteria.slice(1) };
    const { data, error } = await rpc("fn_create_evaluation_with_cases", creating({ p_cases: cases, p_scoring_rules }));
    expect(error).toBeNull();
    expect((await rpc("fn_queue_evaluation_run", { p_evaluation_id: data.id, p_iterations: 100 })).error).toBeNull();
  });
});
