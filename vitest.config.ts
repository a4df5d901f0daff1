import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    projects: [
      { test: { name: "unit", include: ["{packages,apps,scripts}/**/*.test.ts"], testTimeout: 60_000 } },
      {
        test: {
          name: "stack",
          include: ["tests/**/*.test.ts"],
          globalSetup: "tests/support/global-setup.ts",
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
    ],
  },
});
