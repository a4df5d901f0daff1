import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

/** A model that echoes its prompt after 100 ms. It has a process of its own, so that it keeps time. */
export async function withModel<Value>(use: (url: string) => Promise<Value>): Promise<Value> {
  const script = fileURLToPath(new URL("model-process.ts", import.meta.url));
  const server = spawn(process.execPath, [...process.execArgv, script]);
  try {
    return await use(String(await once(server.stdout, "data")).trim());
  } finally {
    server.kill();
  }
}
