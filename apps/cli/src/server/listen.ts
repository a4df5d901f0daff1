import { createServer, type RequestListener } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { type DashboardConfig, dashboardHandler } from "./dashboard.ts";
import { takePort } from "./take-port.ts";

const DEFAULT_PORT = 4710;
const API_PATH = /^\/(auth\/v1|rest\/v1|local|_system)([/?]|$)/;
// A page on another site can point its own name at 127.0.0.1, but cannot make the browser send this name.
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

export interface Listener {
  url: string;
  /** Until this is called, every request is answered with 503. */
  open(config: DashboardConfig, api?: (request: Request) => Promise<Response>): void;
  close(): Promise<void>;
}

/** Takes the port at once, so that one in use is reported before anything else has started. */
export async function listen(port: number | undefined): Promise<Listener> {
  let handle: RequestListener = (_, response) => response.writeHead(503).end("Lenser is starting.");
  const server = createServer((request, response) => {
    if (LOOPBACK_HOST.test(request.headers.host ?? "")) handle(request, response);
    else response.writeHead(403).end("Lenser answers on 127.0.0.1 and localhost only.");
  });
  const take = (wanted: number): Promise<string> =>
    takePort(server, { port: wanted, host: "127.0.0.1", flag: "--port" });
  return {
    // Each project has a Lenser of its own, so the usual port may well be another's.
    url: await (port === undefined ? take(DEFAULT_PORT).catch(() => take(0)) : take(port)),
    open(config, api = async () => new Response("Not found", { status: 404 })) {
      const [dashboard, apiListener] = [
        dashboardHandler(config),
        getRequestListener(api, { overrideGlobalObjects: false }),
      ];
      handle = (request, response) => (API_PATH.test(request.url ?? "") ? apiListener : dashboard)(request, response);
    },
    async close() {
      server.close().closeAllConnections();
    },
  };
}
