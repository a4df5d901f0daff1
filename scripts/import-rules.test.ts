import { expect, test } from "vitest";
import { importFaults } from "./import-rules.ts";

test.each([
  ["packages/scoring/src/a.ts", 'import { x } from "@lenser/targets";', "not among"],
  ["apps/worker/src/a.ts", 'await import("@lenser/client");', "not among"],
  ["packages/formats/src/a.ts", 'export * from "../../scoring/src/index.ts";', "outside its package"],
  ["packages/client/src/a.ts", 'import "node:fs";', "in a browser"],
  ["apps/cli/src/a.ts", 'import { App } from "@supabase/lite";', "local-stack"],
  ["apps/dashboard/src/features/runs/a.ts", 'import { x } from "../cases/b.ts";', "another feature"],
  ["apps/dashboard/src/a.ts", 'supabase.rpc("fn_x");', "only the client"],
  ["packages/new/src/a.ts", "", "no entry"],
])("%s may not have %s", (path, source, fault) => {
  expect(importFaults(path, source)).toEqual([expect.stringContaining(fault)]);
});

test("allowed imports have no fault", () => {
  const source = 'import { x } from "@lenser/scoring";\nimport { y } from "../b.ts";\nimport "node:vm";';
  expect(importFaults("apps/worker/src/jobs/a.ts", source)).toEqual([]);
});
