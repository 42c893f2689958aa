import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { kernelModules } from "./kernel-modules.js";
import { compileKernels } from "./scripts/kernels.js";

const MINUTE = 60_000;

const everything = [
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
      include: ["test/allocators/{properties,exhaustive}.test.js"],
      env: { PROPERTY_SCALE: "0.1", PROPERTY_SEED: "2" },
      testTimeout: 5 * MINUTE,
    },
  },
];

/** Tests that import these run another program, or need the bundles of `npm run build`. */
const BEYOND_THE_SOURCE = /\/support\/(tools|llvm|browser|entries)\.js"/;
/** Tests whose point is the size of their input, or to try every case. */
const LONG = /\/(large-shapes|limits|operand-mixes|exhaustive|benchmark)\.test/;
/** These hold for any number of random cases. Other tests add up what their cases find. */
const SCALABLE =
  /\/(allocate|properties|report|input-forms|register-tuples|sparse-forms|liveness|thesis|mutations|transforms|fuzz)\.test/;

/** For the edit loop: the tests of the source alone, with fewer random cases. */
async function quickly() {
  await compileKernels();
  const files = readdirSync("test", { recursive: true })
    .map((file) => `test/${file}`)
    .filter((file) => file.endsWith(".test.js") && !LONG.test(file))
    .filter((file) => !BEYOND_THE_SOURCE.test(readFileSync(file, "utf8")));
  return [true, false].map((isScaled) => ({
    plugins: [kernelModules()],
    test: {
      name: isScaled ? "sampled" : "whole",
      include: files.filter((file) => SCALABLE.test(file) === isScaled),
      env: isScaled ? { PROPERTY_SCALE: "0.1" } : {},
      testTimeout: 5 * MINUTE,
    },
  }));
}

export default defineConfig(async ({ mode }) => ({
  test: {
    maxWorkers: availableParallelism(),
    projects: mode === "quick" ? await quickly() : everything,
  },
}));
