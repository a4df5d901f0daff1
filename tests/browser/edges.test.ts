import { expect, test } from "vitest";
import { useDashboard } from "./dashboard.ts";

const { t, user, dialog, role } = useDashboard();

test("tagging a case that expects empty text leaves its expected value alone", async () => {
  const cases = [
    { user_defined_id: "silent", input: "Say nothing", expected: "", output: "" },
    { user_defined_id: "second", input: "Two", expected: "b", output: "b" },
  ];
  await t.project.write({ "quiet.json": JSON.stringify({ cases }) }).run("eval", "quiet.json");
  await t.page.goto("/evaluations");
  await role("article", "quiet").follow("Cases");
  await user.press("silent");
  await dialog.fill("Tags", "terse");
  await dialog.press("Save");
  await role("row", /^silent/).sees("terse");
  await user.follow("Runs");
  await user.press("Run");
  await role("row", /^#2 completed/).sees("2 / 2");
});

test("the arrow keys walk through a run's results", async () => {
  await role("row", /^#1/).follow("Failures");
  await dialog.press("All (2)");
  await t.page.getByRole("button", { name: /^silent/ }).focus();
  await t.page.keyboard.press("ArrowDown");
  await t.page.getByRole("heading", { name: "second" }).waitFor();
  await t.page.keyboard.press("ArrowUp");
  await t.page.getByRole("heading", { name: "silent" }).waitFor();
});

test("an improved case marks the newer output as the good one", async () => {
  await t.project
    .write({
      "cases.csv": "id,prompt,expected\nfig,Colour,The fig is purple\n",
      "old.csv": "id,output\nfig,The fig is orange\n",
      "new.csv": "id,output\nfig,The fig is purple\n",
    })
    .run("eval", "cases.csv", "--outputs", "old.csv", "--set-baseline");
  const { stdout } = await t.project.run("eval", "cases.csv", "--outputs", "new.csv", "--format", "json");
  await t.page.goto(`/runs/${JSON.parse(stdout).runs[0].run_id}/comparison?show=improved`);
  expect(await t.page.getByRole("insertion").getAttribute("class")).toContain("text-good");
  expect(await t.page.getByRole("deletion").getAttribute("class")).toContain("text-bad");
});

test("a page that cannot be fetched says so, and comes back", async () => {
  await t.page.goto("/evaluations");
  await role("article", "quiet").sees("1.000");
  await t.page.context().setOffline(true);
  await user.follow("Models");
  await user.sees("This page could not be shown");
  await user.follow("Evaluations");
  await role("article", "quiet").sees("1.000");
  await user.follow("Models");
  await t.page.context().setOffline(false);
  await user.press("Reload");
  await t.page.getByRole("heading", { name: "Models", exact: true }).waitFor();
  expect(t.errors.splice(0).filter((error) => !/ERR_INTERNET_DISCONNECTED|Failed to fetch/.test(error))).toEqual([]);
});
