import { afterAll, beforeAll, expect, test } from "vitest";
import { Project } from "../support/cli.ts";
import { type ModelServer, startModelServer } from "../support/model-server.ts";

const SCRIPT = "({ expected, output }) => Number(output) === expected";
let models: ModelServer;
let project: Project;

/** The scripted judge maps one column, writes one script, and gives every cell 40. */
function judge({ prompt }: { prompt: string }) {
  const { columns, samples, cells } = JSON.parse(prompt);
  if (columns) return JSON.stringify({ matches: [{ column: "Lessee", prompt: "tenant" }] });
  if (samples) return JSON.stringify({ source: SCRIPT });
  return JSON.stringify({ cells: cells.map((cell) => ({ prompt: cell.prompt, reasoning: "Close.", score: 40 })) });
}

beforeAll(async () => {
  models = await startModelServer({ chat: judge });
  project = new Project({ OPENAI_BASE_URL: models.url, LENSER_JUDGE_MODEL: "judge" }).write({
    "truth.csv": "Note,Lease,Lessee,Rent\n,L-1,Wren Optics,3800\n,L-2,,5100",
    "read.jsonl": [
      '{"file_name": "in/L-1.pdf", "output": {"tenant": "Wren Ltd", "rent": 3800}}',
      '{"file_name": "in/L-2.pdf", "output": {"tenant": "Anyone", "rent": "5100.0"}}',
    ].join("\n"),
    "how.md": "Be fair.\n\n## tenant\nThe legal form does not count.",
  });
  await project.serve();
});
afterAll(() => project.remove().then(models.close));

const validate = (...flags: string[]) =>
  project.run(
    ...["eval", "truth.csv", "--outputs", "read.jsonl", "--id-column", "Lease", "--ids-from", "file-name"],
    ...["--empty-cells", "not-scored", "--map", "Note=", ...flags],
  );

test("with a judge the mode is standard, a model maps a column, and the instructions reach it", async () => {
  const { code, stdout, stderr } = await validate("--instructions", "how.md", "--set-baseline");
  expect(stderr).toMatch(/Lessee +→ tenant +by the model/);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/Score +55\.0\n.*tenant +40\.0\n +rent +70\.0/s)]);
  const asked = models.requests.find(({ prompt }) => prompt.includes("Wren Ltd"));
  expect(asked.body.messages[0].content).toContain("The legal form does not count");
});

test("script mode keeps the instructions, prints its script, and gives the change from 0 to 100", async () => {
  const { stdout } = await validate("--mode", "script");
  expect(stdout).toMatch(/Score +85\.0 \(\+30\.0 from 55\.0\)/);
  expect(stdout).toContain(SCRIPT);
  const asked = models.requests.find(({ prompt }) => prompt.includes("failed_attempts"));
  expect(asked.body.messages[0].content).toContain("Be fair.");
});
