import { describe, expect, it } from "vitest";
import { failure, signal, startEndpoint } from "../../test/fixtures.ts";
import { createHttpClient } from "./client.ts";

const refused = failure("RunError", "LENSER_ALLOWED_HOSTS");

function post(url: string, allowedHosts = ["127.0.0.1"], timeout_ms?: number) {
  return createHttpClient({ allowedHosts, allowLoopback: false }).post(
    { url, timeout_ms },
    { city: "Tromsø" },
    { signal },
  );
}

describe("answers", () => {
  it.each([
    ["text/plain", Buffer.from("\uFEFFblå"), { output: "blå" }],
    ["text/plain; charset=ISO-8859-1", Buffer.from("blå", "latin1"), { output: "blå" }],
    ["text/plain; charset=nonsense", Buffer.from("blå"), { output: "blå" }],
    [
      "application/json",
      '{"output": 1, "tool_calls": [{"name": "f"}]}',
      { output: 1, tool_calls: [{ name: "f", args: {} }] },
    ],
  ])("reads %s", async (type, body, answer) => {
    const { url, bodies } = await startEndpoint((response) => response.setHeader("content-type", type).end(body));
    expect(await post(url)).toEqual(answer);
    expect(bodies).toEqual([{ city: "Tromsø" }]);
  });

  it("takes 4 MiB and refuses more", async () => {
    const { url } = await startEndpoint((response, _request, index) => response.end("a".repeat(4 * 2 ** 20 + index)));
    expect((await post(url)).output).toHaveLength(4 * 2 ** 20);
    await expect(post(url)).rejects.toMatchObject(failure("CaseError", "limit of 4 MiB"));
  });

  it("has a deadline for the body too", async () => {
    const { url } = await startEndpoint((response) => response.write("half"));
    await expect(post(url, undefined, 200)).rejects.toMatchObject(failure("CaseError", "within 0.2 s"));
  });

  it.each([429, 502, 503, 504, "disconnect"] as const)("retries after %s", async (fault) => {
    const { url } = await startEndpoint((response, _request, index) => {
      if (index > 0) return response.end("ok");
      return fault === "disconnect" ? response.destroy() : response.writeHead(fault).end();
    });
    expect(await post(url)).toEqual({ output: "ok" });
  });

  it.each([400, 401, 500])("reports a %i at once, without the URL's query", async (status) => {
    const { url, bodies } = await startEndpoint((response) => response.writeHead(status).end("No such city"));
    await expect(post(`${url}?token=t`)).rejects.toMatchObject(
      failure("CaseError", `${url} answered ${status}: No such`),
    );
    expect(bodies).toHaveLength(1);
  });
});

describe("hosts", () => {
  it.each(["127.0.0.1", "localhost", "2130706433", "[::ffff:127.0.0.1]"])(
    "reaches %s only if allowed",
    async (host) => {
      const { port, bodies } = await startEndpoint((response) => response.end("ok"));
      await expect(post(`http://${host}:${port}/`, [])).rejects.toMatchObject(refused);
      expect(bodies).toEqual([]);
      if (!host.startsWith("[")) expect(await post(`http://${host}:${port}/`)).toEqual({ output: "ok" });
    },
  );

  it.each(["127.0.0.1", "localhost"])("refuses a redirect to %s", async (host) => {
    const hidden = await startEndpoint((response) => response.end("hidden"));
    const location = `http://${host}:${hidden.port}/`;
    const front = await startEndpoint((response) => response.writeHead(307, { location }).end());
    await expect(post(front.url, [`127.0.0.1:${front.port}`])).rejects.toMatchObject(refused);
    expect([front.bodies.length, hidden.bodies.length]).toEqual([1, 0]);
  });

  it.each([
    [301, "POST"],
    [303, "GET"],
    [308, "POST"],
  ])("follows a %i with a %s", async (status, method) => {
    const { url } = await startEndpoint((response, request) =>
      request.url === "/" ? response.writeHead(status, { location: "/moved" }).end() : response.end(request.method),
    );
    expect(await post(url)).toEqual({ output: method });
  });

  it.each([
    ["/", "more than 5 times"],
    ["data:,hello", "other than an http or https URL"],
  ])("ends at a redirect to %s", async (location, message) => {
    const { url } = await startEndpoint((response) => response.writeHead(307, { location }).end());
    await expect(post(url)).rejects.toMatchObject(failure("CaseError", message));
  });
});
