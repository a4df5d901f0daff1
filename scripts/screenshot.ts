// Writes the README's picture from a real run of the synthetic example.

import { launchBrowser } from "../tests/support/browser.ts";
import { Project } from "../tests/support/cli.ts";

const project = new Project();
const browser = await launchBrowser();
try {
  const page = await browser.newPage({ viewport: { width: 1320, height: 860 } });
  await page.goto((await project.serve("--example")).link);
  await page.getByRole("link", { name: "Support triage" }).click();
  await page.getByRole("link", { name: "Compare" }).first().click();
  await page.getByRole("region", { name: "Both outputs" }).waitFor();
  await page.screenshot({ path: "docs/dashboard.png" });
} finally {
  await browser.close();
  await project.remove();
}
