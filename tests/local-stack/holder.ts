// A process that holds a stack, and with "serve" the server's claim, until its stdin ends or it gets a Ctrl-C.
import { claimServer, openStack } from "@lenser/local-stack";

const [home = "", migrationsDir = "", mode] = process.argv.slice(2);
const claim = mode === "serve" ? await claimServer(home) : undefined;
const stack = await openStack({ home, migrationsDir });
const { databaseUrl, ownerId, publishableKey } = stack;
await claim?.announce({
  api_url: "http://127.0.0.1:4100",
  dashboard_url: "http://127.0.0.1:4100/app",
  publishable_key: publishableKey,
  database_url: databaseUrl,
});

async function finish() {
  await claim?.release();
  await stack.close();
  process.stdin.destroy();
}

process.on("SIGINT", finish);
process.stdin.on("end", finish).resume();
console.log(JSON.stringify({ databaseUrl, ownerId, publishableKey }));
