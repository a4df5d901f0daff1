import { expect, test } from "vitest";
import { z } from "zod";
import { repositoryRoot } from "../support/cli.ts";
import { readReleased, versions } from "./released.ts";
import { breaks, replyShapes, shapesOf } from "./reply-shapes.ts";

test.each(versions)("the SDK of %s accepts every reply and report that today's schemas allow", async (version) => {
  const released = JSON.parse(readReleased(`${version}/replies.json`));
  expect(breaks(released, await replyShapes(repositoryRoot))).toEqual([]);
});

const row = z.object({ test: z.enum(["sign"]).nullable(), name: z.string(), count: z.int(), score: z.number() });

test.each([
  ["a new enum value", row.extend({ test: z.enum(["sign", "flip"]) }), ["rows[].test may be 'flip'"]],
  ["a new null", row.extend({ name: z.string().nullable() }), ["rows[].name may be null"]],
  ["a key that may be left out", row.partial({ name: true }), ["rows[].name may be absent"]],
  ["a removed key", row.omit({ name: true }), ["rows[].name is gone"]],
  ["a wider type", row.extend({ count: z.number() }), ["rows[].count may be number"]],
  ["a narrower type", row.extend({ name: z.enum(["a"]), score: z.int() }), []],
  ["a new key", row.extend({ method: z.string() }), []],
])("the breaks of %s", (_change, changed, expected) => {
  expect(breaks(shapesOf({ rows: z.array(row) }), shapesOf({ rows: z.array(changed) }))).toEqual(expected);
});
