import { once } from "node:events";
import type { Server } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { LenserError, messageOf } from "@lenser/contract";

/** Makes the server listen, and gives its origin. `flag` is the one that chooses another port. */
export async function takePort(
  server: Server,
  { port, host, flag }: { port: number; host: string; flag: string },
): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const cause =
      (error as NodeJS.ErrnoException).code === "EADDRINUSE" ? "is in use" : `is not free (${messageOf(error)})`;
    throw new LenserError(`Port ${port} ${cause}. Choose another with ${flag}.`);
  }
  return `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}
