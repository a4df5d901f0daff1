// The scripted model, in a process of its own. It prints its URL.

import { startModelServer } from "../../tests/support/model-server.ts";

const server = await startModelServer({ delayMs: 100 });
setInterval(() => server.requests.splice(0), 1000);
console.log(server.url);
