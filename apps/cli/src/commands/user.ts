import { text } from "node:stream/consumers";
import { forTerminal } from "@lenser/formats";
import { openHome } from "../backend.ts";
import { printLines } from "../console.ts";
import { loadEnvironment } from "../settings/environment.ts";

export async function addUser(email: string): Promise<void> {
  const password = (await text(process.stdin)).replace(/\r?\n$/, "");
  const stack = await openHome(await loadEnvironment());
  try {
    const id = await stack.addUser(email, password);
    await printLines([forTerminal(`Added ${email}, with the id ${id}.`)]);
  } finally {
    await stack.close();
  }
}
