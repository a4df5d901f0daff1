import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer, get } from "node:http";
import { join } from "node:path";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Project } from "../support/cli.ts";

const project = new Project().write({ "sums.csv": "prompt,expected,output\n1+1,2,2\n2+2,4,5\n" });
afterAll(() => project.remove());

const status = async () => JSON.parse((await project.run("status", "--format", "json")).stdout);

test("status exits 2 when nothing runs, and makes no home", async () => {
  expect(await project.run("status")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("No stack is running"),
  });
  expect(existsSync(join(project.folder, ".lenser"))).toBe(false);
});

test("a port in use gets a clear message", async () => {
  const taken = createServer().listen(0, "127.0.0.1");
  await once(taken, "listening");
  const { port } = taken.address();
  const exit = await project.run("serve", "--port", String(port));
  taken.close();
  expect(exit).toMatchObject({ code: 2, stderr: `Error: Port ${port} is in use. Choose another with --port.\n` });
});

test("with the default port in use, serve takes another", async () => {
  const taken = createServer().listen(4710, "127.0.0.1");
  // If another program holds the port, it is just as much in use.
  await once(taken, "listening").catch(() => {});
  const server = project.start(["serve"]);
  const link = await server.printed(/^http:\S+(?=\n)/m);
  taken.close();
  await server.stop();
  expect(new URL(link).port).not.toBe("4710");
});

describe("a running stack", () => {
  let server: Awaited<ReturnType<Project["serve"]>>;
  beforeAll(async () => {
    server = await project.serve("--example");
  });

  test("has run the example, whose second version regressed", async () => {
    const { code, stdout } = await project.run("compare", "Support triage (synthetic)");
    expect([code, stdout]).toEqual([1, expect.stringMatching(/^Regressed: 8 of 24 cases/)]);
  });

  test("gives its addresses, which work", async () => {
    const { database_url, ...rest } = await status();
    expect(rest).toEqual({
      api_url: server.url,
      dashboard_url: server.url,
      publishable_key: expect.any(String),
      workers: 1,
    });
    const client = new pg.Client(database_url);
    await client.connect();
    expect((await client.query("select count(*)::int from agents.evaluation_runs")).rows).toEqual([{ count: 2 }]);
    await client.end();
  });

  test("signs the owner in by its link alone", async () => {
    const { headers } = await fetch(server.link, { redirect: "manual" });
    expect(headers.get("location")).toMatch(/^\/#access_token=/);
    expect((await fetch(`${server.url}/local/sign-in?token=guess`)).status).toBe(403);
  });

  test("answers nothing under /_system, and no other host name", async () => {
    for (const path of ["/_system", "/_system/info", "/_system/introspect"]) {
      expect((await fetch(server.url + path)).status).toBe(404);
    }
    const [response] = await once(
      get(`${server.url}/config.json`, { headers: { host: "elsewhere.test" } }),
      "response",
    );
    expect(response.resume().statusCode).toBe(403);
  });

  test("lets a page on this machine call the API, and none on another site", async () => {
    const ask = async (origin: string) =>
      (await fetch(`${server.url}/rest/v1/rpc/fn_list_evaluations`, { method: "OPTIONS", headers: { origin } })).status;
    expect([await ask("http://localhost:5173"), await ask("https://localhost.elsewhere.test")]).toEqual([204, 403]);
  });

  test("refuses a second serve", async () => {
    expect(await project.run("serve", "--port", "0")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(server.url),
    });
  });

  test("can be used as a Supabase project by an added user", async () => {
    const [email, password] = ["ci@example.test", "a long password"];
    expect(
      (await project.start(["user", "add", email, "--password-stdin"], { stdin: `${password}\n` }).exit).code,
    ).toBe(0);
    const remote = {
      SUPABASE_URL: server.url,
      SUPABASE_PUBLISHABLE_KEY: (await status()).publishable_key,
      LENSER_EMAIL: email,
    };
    const evaluate = (LENSER_PASSWORD) =>
      project.start(["eval", "sums.csv"], { env: { ...remote, LENSER_PASSWORD } }).exit;
    expect(await evaluate(password)).toMatchObject({ code: 1, stdout: expect.stringContaining("1 of 2 cases passed") });
    expect(await evaluate("wrong")).toMatchObject({ code: 2, stderr: expect.stringContaining("Could not sign in") });
    expect((await project.run("runs")).stdout).not.toContain("sums");
  });

  test("needs no migration", async () => {
    const { stdout } = await project.start(["migrate"], { env: { DATABASE_URL: (await status()).database_url } }).exit;
    expect(stdout).toBe("The database is up to date.\n");
  });

  test("stops cleanly, has printed no refusal, and keeps its data for the next start", async () => {
    const { database_url, publishable_key: apikey } = await status();
    const refused = await fetch(`${server.url}/rest/v1/rpc/fn_get_worker_status`, {
      method: "POST",
      headers: { apikey },
    });
    expect(await refused.json()).toMatchObject({ code: "42501" });
    expect(await server.stop("SIGINT")).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/error|warn/i) });
    await expect(new pg.Client(database_url).connect()).rejects.toThrow("ECONNREFUSED");
    expect((await project.run("runs")).stdout).toContain("Support triage");
  });
});

test("with no worker the CLI says so, and a worker on DATABASE_URL then finishes the run", async () => {
  await project.serve("--no-worker");
  const evaluation = project.start(["eval", "sums.csv", "--fail-on", "never"]);
  await evaluation.printed(/no worker is alive/);
  const worker = project.start(["worker"], { env: { DATABASE_URL: (await status()).database_url } });
  expect((await evaluation.exit).code).toBe(0);
  expect(await worker.stop()).toMatchObject({ code: 0, stderr: expect.stringContaining('"msg":"worker stopped"') });
});
