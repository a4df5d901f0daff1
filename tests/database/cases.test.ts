import { randomUUID } from "node:crypto";
import { allItems } from "@lenser/client";
import { describe, expect, test } from "vitest";
import { collect, useLenser } from "../support/lenser.ts";

const t = useLenser();

const create = (cases) => t.lenser.evaluations.create({ name: randomUUID(), cases });
const list = (id, options = {}) => collect(allItems((page) => t.lenser.cases.list(id, { ...options, ...page })));
const state = async (id) => {
  const { cases_version, case_count } = await t.lenser.evaluations.get(id);
  return [cases_version, case_count];
};
const rpc = (name, args) => t.lenser.supabase.rpc(name, args);

describe("cases versions", () => {
  test("adding, editing and deleting each make one, and a case keeps its id and history", async () => {
    const { id } = await create([{ user_defined_id: "a", input: 1, expected: "old" }]);
    const [a] = await list(id);
    const b = await t.lenser.cases.add(id, { input: 2, tags: ["new"] });
    expect(await t.lenser.cases.update(a.id, { expected: "new" })).toMatchObject({
      id: a.id,
      input: 1,
      since_version: 3,
    });
    await t.lenser.cases.update(a.id, { expected: "new" });
    await t.lenser.cases.delete(b.id);
    expect(await state(id)).toEqual([4, 1]);
    expect(await t.lenser.cases.add(id, { input: 2 })).toMatchObject({ id: b.id, tags: [] });
    expect(await t.sql("select expected from agents.case_history where case_id = $1", [a.id])).toEqual([
      { expected: "old" },
    ]);
  });

  test("plain SQL is versioned too, and cannot erase a case", async () => {
    const { id } = await create([{ input: 1 }]);
    await t.sql("insert into agents.evaluation_cases (evaluation_id, input) values ($1, '2')", [id]);
    await t.sql("update agents.evaluation_cases set expected = '5' where evaluation_id = $1 and input = '1'", [id]);
    await t.sql("delete from agents.evaluation_cases where evaluation_id = $1 and input = '2'", [id]);
    expect(await state(id)).toEqual([4, 1]);
    expect(await t.sql("select from agents.evaluation_cases where evaluation_id = $1", [id])).toHaveLength(2);
  });

  test("importing the same cases, even reordered, makes none and keeps each identity", async () => {
    const cases = [{ input: { a: 1, b: 2 } }, { input: "q", expected: 1 }, { input: "q", expected: 2 }];
    const { id } = await create(cases);
    const before = await list(id);
    await t.lenser.cases.import(id, [cases[2], cases[1], { input: { b: 2, a: 1 } }]);
    expect(await state(id)).toEqual([1, 3]);
    expect(await list(id)).toEqual(before.toReversed());
  });

  test("an import makes one for all its changes, and a merge removes nothing", async () => {
    const named = (names, expected = 0) => [...names].map((name) => ({ user_defined_id: name, input: name, expected }));
    const { id } = await create(named("abc"));
    await t.lenser.cases.import(id, [...named("d"), ...named("a", 1), ...named("b")]);
    const counts = "select added, changed, removed from agents.cases_versions where evaluation_id = $1 and version = 2";
    expect(await t.sql(counts, [id])).toEqual([{ added: 1, changed: 1, removed: 1 }]);
    await t.lenser.cases.import(id, named("eca", 2), { replace: false });
    expect((await list(id)).map((each) => `${each.user_defined_id}${each.expected}`)).toEqual([
      "d0",
      "a2",
      "b0",
      "e2",
      "c2",
    ]);
  });

  test("edits made at once get a version each", async () => {
    const { id } = await create([]);
    await Promise.all(Array.from({ length: 12 }, (_, input) => t.lenser.cases.add(id, { input })));
    expect(await state(id)).toEqual([12, 12]);
    expect(await list(id, { limit: 5 })).toHaveLength(12);
  });
});

describe("an import in chunks", () => {
  test("is invisible until it is taken, and refuses a chunk out of turn", async () => {
    const { id } = await create([{ input: "old" }]);
    const { data: upload } = await rpc("fn_upload_rows", { p_rows: [{ input: 1 }] });
    const next = { p_rows: [{ input: 2 }], p_upload_id: upload, p_rows_before: 1 };
    await rpc("fn_upload_rows", next);
    expect((await rpc("fn_upload_rows", next)).error.code).toBe("22023");
    expect(await state(id)).toEqual([1, 1]);
    await rpc("fn_import_evaluation_cases", { p_evaluation_id: id, p_upload_id: upload });
    expect((await list(id)).map(({ input }) => input)).toEqual([1, 2]);
  });

  test("leaves nothing behind when its source fails half-way", async () => {
    async function* failing() {
      for (let index = 0; index < 7; index++) yield { input: `${index}`.repeat(1_000_000) };
      throw new Error("the disk went away");
    }
    await expect(t.lenser.evaluations.importSuite({ name: "half", cases: failing() })).rejects.toThrow("went away");
    expect(
      await t.sql("select from agents.uploads union all select from agents.evaluations where name = 'half'"),
    ).toEqual([]);
  });
});

test.each([
  [[{ input: 1 }, { expected: 1 }], "Case 2: input is required"],
  [[{ input: 1, expcted: 1 }], 'Case 1: "expcted" is not one of'],
  [[{ input: 1, weight: 0 }], "Case 1: weight must be a number above 0"],
  [[{ input: 1, tags: "a" }], "Case 1: tags must be a list"],
  [[{ input: 1, tags: [1] }], "Case 1: tags must be a list"],
  [["text"], "Case 1: a case must be an object"],
  [
    [
      { user_defined_id: "x", input: 1 },
      { user_defined_id: "x", input: 2 },
    ],
    'Cases 1 and 2 have the same id, "x"',
  ],
  [[{ input: JSON.parse("[".repeat(101) + "]".repeat(101)) }], "limit of 100 levels"],
  [[{ input: 1, expected: "x".repeat(2 ** 22 + 1) }], "expected is larger than the limit of 4 MiB"],
  [{ input: 1 }, "must be a JSON array"],
])("bad cases are refused, and no evaluation is made: %#", async (p_cases, message) => {
  const { error } = await rpc("fn_create_evaluation_with_cases", {
    p_name: "bad",
    p_target_type: "lens",
    p_target_id: null,
    p_cases,
  });
  expect(error).toMatchObject({ code: "22023", message: expect.stringContaining(message) });
  expect((await t.lenser.evaluations.list({ name: "bad" })).total).toBe(0);
});

test("cases are found by text and by tag, and a search is text, not a pattern", async () => {
  const { id } = await create([
    { input: "100% Wool", tags: ["cloth"] },
    { input: "100 nails", expected: "wool" },
  ]);
  expect(await list(id, { search: "WOOL" })).toHaveLength(2);
  expect(await t.lenser.cases.list(id, { search: "100%" })).toMatchObject({ total: 1 });
  expect(await list(id, { tag: "cloth" })).toMatchObject([{ input: "100% Wool" }]);
});

test("a cursor or a limit that makes no sense is refused", async () => {
  const { id } = await create([{ input: 1 }]);
  for (const page of [{ cursor: "nonsense" }, { limit: 0 }]) {
    await expect(t.lenser.cases.list(id, page)).rejects.toMatchObject({ code: "22023" });
  }
});
