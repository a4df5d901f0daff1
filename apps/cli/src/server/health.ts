import { createServer } from "node:http";
import type { WorkerHealth } from "@lenser/worker";
import { takePort } from "./take-port.ts";

export interface HealthServer {
  url: string;
  close(): void;
}

/** Answers GET /health with 200 while the worker is well, and otherwise with 503, as it does until there is one. */
export async function serveHealth(
  address: { port: number; host: string },
  health: () => WorkerHealth | undefined,
): Promise<HealthServer> {
  const server = createServer((request, response) => {
    if (request.url?.split("?")[0] !== "/health") return response.writeHead(404).end();
    const body = health() ?? { status: "starting" };
    return response
      .writeHead(body.status === "ok" ? 200 : 503, { "content-type": "application/json", "cache-control": "no-store" })
      .end(JSON.stringify(body));
  });
  const origin = await takePort(server, { ...address, flag: "--health-port" });
  return { url: `${origin}/health`, close: () => server.close().closeAllConnections() };
}
