import { join } from "node:path";
import { openStack, StackError } from "@lenser/local-stack";
import { createClient } from "@supabase/supabase-js";
import { afterAll, describe, expect, test, vi } from "vitest";
import { createScratch, query } from "./fixtures.ts";

const SCHEMA = `
  create table public.closed (id int);
  alter table public.closed enable row level security;
  revoke all on public.closed from anon, authenticated;
  create schema hidden;
  create table hidden.rows (id int);
  alter table hidden.rows enable row level security;
  create function public.whoami() returns jsonb
    return jsonb_build_object('role', current_setting('role'), 'id', auth.uid());
  create function public.echo(value jsonb) returns jsonb
    return jsonb_build_object('type', jsonb_typeof(value), 'value', value);
  create function public.typed(
    t text, b boolean, n numeric, big bigint, ids uuid[], tags text[], at timestamptz, j jsonb
  ) returns jsonb return jsonb_build_array(t, b, n, big, ids, tags, at, j);
  create function public.ids() returns setof uuid language sql as 'select auth.uid()';
  create function public.count() returns bigint return 7;
  create function public.size(value jsonb) returns int return length(value ->> 0);
  create function public.many() returns table (n int) language sql as 'select generate_series(1, 1500)';
  create function public.revoked() returns int return 1;
  revoke execute on function public.revoked from public, anon, authenticated;
  create function public.refuse(code text) returns void language plpgsql
    as $$ begin raise notice 'about to refuse'; raise 'No such run' using errcode = code; end $$;
  create function public.stall() returns void language sql as 'select pg_sleep(60)';`;

const scratch = createScratch();
const stack = await openStack({
  home: join(scratch.path, "home"),
  migrationsDir: scratch.folder("migrations", { "1_schema.sql": SCHEMA }),
});

function client(options = {}, key = stack.publishableKey) {
  return createClient("http://127.0.0.1", key, {
    global: { fetch: (url, init) => stack.fetch(new Request(url, init)) },
    auth: { persistSession: false, autoRefreshToken: false },
    realtime: { transport: class {} as never },
    ...options,
  });
}

const owner = client({ accessToken: stack.ownerAccessToken });
const get = (path: string, headers = {}) => stack.fetch(new Request(`http://127.0.0.1${path}`, { headers }));

afterAll(async () => {
  await stack.close();
  scratch.remove();
});

describe("routes", () => {
  test.each([
    "/",
    "/_system/info",
    "/_system/introspect",
    "//_system/info",
    "/%5Fsystem/info",
    "/rest/v1/../../_system/info",
    "/rest/v1/%2e%2e/%2e%2e/_system/info",
    "/rest/v1/..%2f..%2f_system/info",
    "/auth/v1/..\\..\\_system/info",
    "/rest/v1x",
    "/storage/v1/bucket",
    "/auth/v1/verify",
  ])("%s is not found, even with the secret key", async (path) => {
    expect((await get(path, { apikey: stack.secretKey })).status).toBe(404);
  });

  test.each([{}, { apikey: "sb_secret_wrong" }])("a request with headers %j is refused", async (headers) => {
    expect((await get("/rest/v1/rpc/whoami", headers)).status).toBe(401);
  });
});

describe("RPCs", () => {
  test("each caller has its role", async () => {
    expect((await client().rpc("whoami")).data).toEqual({ role: "anon", id: null });
    expect((await client({}, stack.secretKey).rpc("whoami")).data).toEqual({ role: "service_role", id: null });
    expect((await owner.rpc("whoami")).data).toEqual({ role: "authenticated", id: stack.ownerId });
  });

  test.each([
    ["object", { a: [1, { b: "ü\"'" }] }],
    ["object", {}],
    ["array", [{ a: 1 }, "two", null]],
    ["array", ["a", "b"]],
    ["array", [true, false]],
    ["array", []],
  ])("a jsonb %s arrives as it was sent: %j", async (type, value) => {
    expect((await owner.rpc("echo", { value })).data).toEqual({ type, value });
  });

  test("other types keep their values, in and out", async () => {
    const [ids, tags, at] = [[stack.ownerId], ['a,"b"', "{}", "NULL"], "2030-01-02T03:04:05.678901+00:00"];
    const values = { t: '{"a": 1}', b: false, n: 0.5, big: 2 ** 40, ids, tags, at, j: null };
    expect((await owner.rpc("typed", values)).data).toEqual(Object.values(values));
    expect((await owner.rpc("ids")).data).toEqual(ids);
    expect((await owner.rpc("count")).data).toBe(7);
  });

  test("a body of 20 MB is accepted", async () => {
    expect((await owner.rpc("size", { value: ["x".repeat(20e6)] })).data).toBe(20e6);
  });

  test("rows are cut at 1,000, as on Supabase", async () => {
    expect((await owner.rpc("many")).data).toHaveLength(1000);
  });

  test.each([
    ["P0002", 500],
    ["P0001", 400],
    ["22023", 400],
    ["42501", 403],
    ["23505", 409],
    ["23514", 400],
    ["40P01", 500],
    ["54000", 500],
    ["57014", 500],
  ])("error %s reaches the caller with status %i, and is not printed", async (code, status) => {
    expect(await owner.rpc("refuse", { code })).toMatchObject({ status, error: { code, message: "No such run" } });
  });

  test("calls whose connections are cut fail at once, and use up none of the pool", async () => {
    const away = { code: "PGRST000", message: expect.stringContaining("not reachable") };
    const sleepers = "from pg_stat_activity where wait_event = 'PgSleep'";
    for (let round = 0; round < 3; round++) {
      const calls = Promise.all(Array.from({ length: 5 }, () => owner.rpc("stall")));
      await vi.waitFor(
        async () => expect(await query(stack.databaseUrl, `select ${sleepers}`)).toHaveLength(5),
        10_000,
      );
      await query(stack.databaseUrl, `select pg_terminate_backend(pid) ${sleepers}`);
      for (const call of await calls) expect(call).toMatchObject({ status: 503, error: away });
    }
    const calls = await Promise.all(Array.from({ length: 30 }, () => owner.rpc("whoami")));
    expect(calls.filter((call) => call.error)).toEqual([]);
  });

  test("what a migration revoked or never granted stays closed", async () => {
    expect((await owner.rpc("revoked")).error?.code).toBe("42501");
    expect((await owner.from("closed").select()).error?.code).toBe("42501");
    expect((await owner.schema("auth").from("users").select()).error?.code).toBe("PGRST106");
    const grants = "select from information_schema.table_privileges where table_schema in ('hidden', 'auth')";
    expect(await query(stack.databaseUrl, `${grants} and grantee <> 'postgres'`)).toEqual([]);
  });
});

describe("accounts", () => {
  test("nobody can sign up", async () => {
    const { auth } = client();
    const email = "stranger@example.test";
    expect((await auth.signUp({ email, password: "long enough" })).error?.code).toBe("signup_disabled");
    expect((await auth.signInWithOtp({ email })).error?.status).toBe(404);
    expect((await auth.signInAnonymously()).error?.status).toBe(422);
    expect(await query(stack.databaseUrl, "select id from auth.users")).toEqual([{ id: stack.ownerId }]);
  });

  test("the owner's session can be used, refreshed and ended", async () => {
    const supabase = client();
    const session = await stack.ownerSession();
    expect((await supabase.auth.setSession(session)).data.user?.id).toBe(stack.ownerId);
    const refreshed = await supabase.auth.refreshSession();
    expect(refreshed.error).toBeNull();
    expect(refreshed.data.session?.refresh_token).not.toBe(session.refresh_token);
    expect((await supabase.rpc("whoami")).data.id).toBe(stack.ownerId);
    expect((await supabase.auth.signOut()).error).toBeNull();
  });

  test("an added user signs in with the right password only, and cannot be added twice", async () => {
    const id = await stack.addUser("Ada@Example.test", "correct hörse");
    const signIn = (password: string) => client().auth.signInWithPassword({ email: "ada@example.test", password });
    expect((await signIn("correct hörse")).data.user?.id).toBe(id);
    expect((await signIn("wrong")).error?.code).toBe("invalid_credentials");
    await expect(stack.addUser("ADA@example.test", "long enough")).rejects.toThrow("already an account for ada@");
  });

  test.each([
    ["ada", "long enough", '"ada" is not an email address.'],
    ["a b@example.test", "long enough", '"a b@example.test" is not an email address.'],
    ["bo@example.test", "short", "The password must have at least 8 characters."],
    ["bo@example.test", "é".repeat(37), "The password must have at most 72 bytes."],
  ])("adding %s with password %s is refused", async (email, password, message) => {
    await expect(stack.addUser(email, password)).rejects.toEqual(new StackError(message));
  });
});

test("Postgres is durable, speaks Unicode, listens on loopback and wants its password", async () => {
  const settings = `select current_setting('listen_addresses') as address, current_setting('fsync') as fsync,
    current_setting('synchronous_commit') as commit, lower('ÄΩ') as lowered`;
  expect(await query(stack.databaseUrl, settings)).toEqual([
    { address: "127.0.0.1", fsync: "on", commit: "on", lowered: "äω" },
  ]);
  const wrong = Object.assign(new URL(stack.databaseUrl), { password: "wrong" });
  await expect(query(wrong.href, "select")).rejects.toThrow("password authentication failed");
});
