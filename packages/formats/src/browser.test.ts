import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { fileOf, readAll } from "./testing.ts";

test("the readers bundle for a browser and run with only its globals", async () => {
  const { outputFiles } = await build({
    stdin: {
      contents: 'export { readSuite } from "./index.ts"',
      resolveDir: fileURLToPath(new URL(".", import.meta.url)),
    },
    bundle: true,
    platform: "browser",
    globalName: "formats",
    write: false,
  });
  const { readSuite } = runInNewContext(`${outputFiles[0].text}; formats`, { TextDecoder, TextEncoder, URL });
  const files = [
    fileOf("a.csv", Buffer.from("prompt\ncafé", "latin1")),
    fileOf("a.json", '{"cases": [{"input": {"prompt": "café"}}]}'),
    fileOf("a.toml", '[eval]\ntype = "accuracy"\ncases = [{ prompt = "café", output = "x" }]'),
    fileOf("a.xlsx", await writeWorkbook([["prompt"], ["café"]]).toBuffer()),
  ];
  for (const file of files) expect((await readAll(readSuite, file)).rows[0].case.input).toEqual({ prompt: "café" });
});
