import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { kernelModules } from "./kernel-modules.js";

const MINUTE = 60_000;

export default defineConfig({
  test: {
    maxWorkers: availableParallelism(),
    projects: [
      {
        plugins: [kernelModules()],
        test: {
          name: "treealloc",
          include: ["test/**/*.test.js"],
          testTimeout: 5 * MINUTE,
          maxConcurrency: availableParallelism(),
        },
      },
      {
        plugins: [kernelModules("test/support/bounds-checked-platform.js")],
        test: {
          name: "bounds-checked",
          include: ["test/allocators/properties.test.js"],
          env: { PROPERTY_SCALE: "0.1", PROPERTY_SEED: "2" },
          testTimeout: 5 * MINUTE,
        },
      },
    ],
  },
});
