import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { allocate, check } from "../../src";
import { parseMir } from "../../src/formats";
import { cloneBlocks, removeDeadCode, renameValues, unrollLoops } from "../../src/transforms";
import { compileToMir, LLVM_NEEDS, programSource } from "../support/llvm.js";
import { canRun } from "../support/tools.js";

test.runIf(canRun("transforming MIR", LLVM_NEEDS))(
  "functions from MIR can be transformed and allocated",
  async () => {
    const { functions, machine } = parseMir(
      readFileSync(await compileToMir(programSource("constructs")), "utf8"),
    );
    let added = 0;
    for (const { fn } of functions) {
      const result = renameValues(
        removeDeadCode(cloneBlocks(unrollLoops(fn, { maxGrowth: 2 }), { maxGrowth: 2 }), machine),
      );
      check(result, machine, allocate(result, machine));
      added += result.blockCount - fn.blockCount;
    }
    expect(added).toBeGreaterThan(0);
  },
);
