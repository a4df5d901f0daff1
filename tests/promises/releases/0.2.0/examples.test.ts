// The tests of today's manual run its examples, and so those of 0.2.0 for as long as today's pages have them.
// When this fails for a page, follow the kept page here instead, as the test of 0.1.0 does.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { blocksOf } from "../../../support/manual.ts";

const pages = ["README.md", ...readdirSync(join(import.meta.dirname, "docs")).map((name) => `docs/${name}`)];

test.each(pages)("today's %s has each example of 0.2.0's, unchanged", (page) => {
  expect(blocksOf(page)).toEqual(expect.arrayContaining(blocksOf(`tests/promises/releases/0.2.0/${page}`)));
});
