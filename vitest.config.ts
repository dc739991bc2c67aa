import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/chaos/**"],
    globalSetup: ["test/support/broker-on-demand.ts", "test/support/registry-on-demand.ts"],
    // Generous, because tests wait for conditions and machines vary threefold.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
  },
});
