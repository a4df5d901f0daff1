import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Project, repositoryRoot } from "../support/cli.ts";
import { blocksOf } from "../support/manual.ts";

function follow(project: Project, label: string): number | null {
  const [block] = blocksOf("docs/operation.md").filter((each) => each.label === label);
  const script = block.body.replaceAll("npx lenser", `node "${join(repositoryRoot, "bin/lenser.js")}"`);
  return spawnSync("sh", ["-c", script], { cwd: project.folder, env: project.variables() }).status;
}

test("the manual's commands back up a home only at rest, and restore it with its history and baseline", async () => {
  const project = new Project().write({
    "sums.csv": "prompt,expected,output\n1+1,2,2\n2+2,4,4\n",
    "worse.csv": "prompt,expected,output\n1+1,2,2\n2+2,4,5\n",
  });
  onTestFinished(() => project.remove());
  const server = await project.serve();
  expect((await project.run("eval", "sums.csv", "--set-baseline")).code).toBe(0);
  expect(follow(project, "to back up")).not.toBe(0);
  expect(existsSync(join(project.folder, "lenser-backup.tar.gz"))).toBe(false);

  await server.stop("SIGKILL"); // This leaves Postgres running.
  expect(follow(project, "to back up")).toBe(0);
  expect(follow(project, "to restore")).not.toBe(0);
  rmSync(join(project.folder, ".lenser"), { recursive: true });
  expect(follow(project, "to restore")).toBe(0);

  const { code, stdout } = await project.run("eval", "worse.csv", "--name", "sums", "--format", "json");
  expect([code, JSON.parse(stdout).runs[0].baseline]).toMatchObject([1, { score: 1, delta: -0.5, regressed: 1 }]);
});
