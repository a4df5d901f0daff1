import { randomUUID } from "node:crypto";
import { beforeAll, expect, test } from "vitest";
import { lenserFor, queueRecorded, useLenser } from "../support/lenser.ts";

const t = useLenser({ worker: () => ({}) });
let runId: string;

beforeAll(async () => {
  const rows = ['ü "\\\n😀', { n: 1e-7, list: [null] }, null].map((output) => ({ expected: "a", output }));
  ({ runId } = await queueRecorded(t.lenser, rows));
  await t.lenser.runs.wait(runId);
});

function post(rpc, body, headers = {}) {
  return fetch(`${t.stack.apiUrl}/rest/v1/rpc/${rpc}`, {
    method: "POST",
    headers: {
      apikey: t.stack.publishableKey,
      authorization: `Bearer ${t.user.accessToken}`,
      "content-type": "application/json",
      ...headers,
    },
    body: typeof body === "string" ? body : JSON.stringify(body),
  });
}

/** A call with a preference is left to the library. */
async function bothWays(rpc, body, headers = {}) {
  const read = async (response) => ({ status: response.status, body: await response.text() });
  return [
    await read(await post(rpc, body, headers)),
    await read(await post(rpc, body, { ...headers, prefer: "handling=lenient" })),
  ];
}

test("a page comes as Postgres wrote it, and holds what the library and the jsonb RPC give", async () => {
  const args = { p_run_id: runId, p_limit: 10 };
  const [direct, library] = await bothWays("fn_export_results_as_json", args);
  expect(direct.body).toMatch(/^{"items" : \[/);
  expect(library.body).toMatch(/^{"items":\[/);
  expect(JSON.parse(direct.body)).toEqual(JSON.parse(library.body));
  expect(JSON.parse(direct.body)).toEqual(await (await post("fn_export_evaluation_results", args)).json());
  expect(JSON.parse(direct.body).items).toHaveLength(3);
});

test("an upload belongs to its sender, and keeps every digit", async () => {
  const response = await post("fn_upload_rows", '{"p_rows": [{"input": 12345678901234567890.5}], "p_rows_before": 0}');
  const stored = await t.sql(
    "select created_by, rows::text from agents.uploads join agents.upload_chunks on upload_id = id where id = $1",
    [await response.json()],
  );
  expect(stored).toEqual([{ created_by: t.user.id, rows: '[{"input": 12345678901234567890.5}]' }]);
});

test.each([
  ["another user", async () => ({ authorization: `Bearer ${(await t.stack.addUser(randomUUID())).accessToken}` })],
  ["a wrong key", () => ({ apikey: "sb_publishable_wrong" })],
  ["a damaged token", () => ({ authorization: `Bearer ${t.user.accessToken.slice(0, -4)}` })],
  ["nobody", () => ({ authorization: `Bearer ${t.stack.publishableKey}` })],
])("%s is refused as the library refuses", async (_, headers) => {
  const [direct, library] = await bothWays(
    "fn_export_results_as_json",
    { p_run_id: runId, p_limit: 1 },
    await headers(),
  );
  expect([401, 403]).toContain(direct.status);
  expect(direct).toEqual(library);
});

test.each([
  "",
  "{",
  "[]",
  '{"p_rows": {}, "p_rows_before": 0}',
  '{"p_rows": [], "p_rows_before": 3}',
  '{"p_rows": [], "p_rows_before": null}',
  '{"p_rows": [], "p_rows_before": 0, "p_upload": null}',
  '{"p_rows": ["\\u0000"], "p_rows_before": 0}',
  '{"p_rows_before": 0}',
])("the body %j gets the library's refusal, and stores nothing", async (body) => {
  await t.sql("delete from agents.uploads");
  const [direct, library] = await bothWays("fn_upload_rows", body);
  expect(direct.status).toBeGreaterThanOrEqual(400);
  expect(direct).toEqual(library);
  expect(await t.sql("select from agents.uploads")).toEqual([]);
});

test("a token counts after signing out, or after its account is gone, only as it does with the library", async () => {
  const { id, email, password } = await t.stack.addUser("leaver");
  const { auth } = lenserFor(t.stack).supabase;
  const { data } = await auth.signInWithPassword({ email, password });
  const headers = { authorization: `Bearer ${data.session.access_token}` };
  for (const leave of [() => auth.signOut(), () => t.sql("delete from auth.users where id = $1", [id])]) {
    await leave();
    const [direct, library] = await bothWays("fn_upload_rows", { p_rows: [], p_rows_before: 0 }, headers);
    expect(direct.status).toBe(library.status);
  }
});
