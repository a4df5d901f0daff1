import { targetSchema } from "@lenser/contract";
import { expect, it } from "vitest";

it.each([
  ["agent", {}, "instructions: "],
  ["agent", { instructions: "", max_steps: "9" }, "max_steps: "],
  ["agent", { instructions: "", max_step: 9 }, 'Unrecognized key: "max_step"'],
  ["agent", { url: 5 }, "url: must be an http or https URL"],
  ["tool", { url: "file:///tool" }, "must be an http or https URL"],
  ["tool", { url: "https://me:word@tool.test" }, "must not hold a user name or password"],
  ["lens", { template: "" }, "must not be empty"],
  ["workflow", { inputs: [], nodes: [], edges: [] }, "at least one node"],
  ["team", { member_ids: [] }, "at least one member"],
])("refuses the %s %j", (target_type, definition, message) => {
  expect(targetSchema.safeParse({ name: "mine", target_type, definition }).error?.issues[0]?.message).toContain(
    message,
  );
});
