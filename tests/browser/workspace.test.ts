import { onTestFinished, test } from "vitest";
import { Project } from "../support/cli.ts";
import { useDashboard } from "./dashboard.ts";

const { t, user, dialog, role, inspect } = useDashboard({ flags: ["--no-worker"] });
const [email, password] = ["colleague@example.test", "a long password"];

test("a workspace is made, and a member added", async () => {
  await t.project.start(["user", "add", email, "--password-stdin"], { stdin: password }).exit;
  await user.choose("Workspace", "New workspace…");
  await dialog.fill("Name", "Support");
  await dialog.press("Create");
  await user.follow("Members");
  await user.fill("Email", email);
  await user.choose("Role", "Co-owner");
  await user.press("Save member");
  await role("row", email).sees("Co-owner");
  await inspect("members");
});

test("an empty workspace is deleted", async () => {
  await user.choose("Workspace", "New workspace…");
  await dialog.fill("Name", "Mistake");
  await dialog.press("Create");
  await t.page.getByRole("row", { name: email }).waitFor({ state: "hidden" });
  await user.press("Delete workspace");
  await dialog.press("Confirm");
  await user.sees("No workspace is chosen");
  await user.choose("Workspace", "Support");
});

test("a run that waits with no worker gets a banner, and can be cancelled", async () => {
  await user.follow("Evaluations");
  await user.press("New evaluation");
  await dialog.fill("Name", "Shared");
  await dialog.press("Create evaluation");
  await user.sees("No runs yet");
  await user.press("Run");
  await user.sees("No worker is alive");
  await inspect("no-worker");
  await role("row", /^#1 queued/).press("Cancel");
  await role("row", /^#1 cancelled/).sees("–");
});

test("the member signs in with a password, and sees what is shared", async () => {
  await user.follow("Evaluations");
  await user.press("Sign out");
  await user.fill("Email", email);
  await user.fill("Password", password);
  await inspect("sign-in");
  await user.press("Sign in");
  await role("article", "Shared").sees("cancelled");
});

test("the same files work from another origin, as they do against a Supabase project", async () => {
  const { publishable_key } = await (await fetch(`${t.url}/config.json`)).json();
  const host = new Project({ SUPABASE_URL: t.url, SUPABASE_PUBLISHABLE_KEY: publishable_key });
  onTestFinished(() => host.remove());
  await t.page.goto((await host.serve()).link);
  await user.fill("Email", email);
  await user.fill("Password", password);
  await user.press("Sign in");
  await role("article", "Shared").sees("cancelled");
  await t.page.goto("about:blank");
});
