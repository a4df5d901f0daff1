// What `import … from "lenser-evals"` gives.

import { type Connection, connect, type Lenser } from "@lenser/client";
import { validateCriteria, validateExpected } from "@lenser/scoring";

export type * from "@lenser/client";
export { allItems, RpcError } from "@lenser/client";
export type * from "@lenser/contract";
export { LenserError } from "@lenser/contract";

export function createLenser(connection: Connection): Lenser {
  return connect(connection, { validateCriteria, validateExpected });
}
