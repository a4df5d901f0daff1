// Runs inside a new network namespace, where the scripted model must be too. Prints promptfoo's time last, in ms.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { startModelServer } from "../../tests/support/model-server.ts";
import { timed } from "./figure.ts";

const [folder, program = "", ...args] = process.argv.slice(2);
execFileSync("ip", ["link", "set", "lo", "up"]);
const server = await startModelServer({ delayMs: 100 });
const env = {
  PATH: process.env.PATH,
  HOME: folder,
  NO_COLOR: "1",
  OPENAI_BASE_URL: server.url,
  OPENAI_API_KEY: "none",
  PROMPTFOO_DISABLE_TELEMETRY: "1",
  PROMPTFOO_DISABLE_UPDATE: "1",
};
const { ms } = await timed(() => once(spawn(program, args, { cwd: folder, env, stdio: "inherit" }), "close"));
await server.close();
console.log(`\n${ms}`);
