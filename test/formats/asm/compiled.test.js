// A sample of `npm run assembly`: gcc's and clang's own output must print the same afterwards.

import { availableParallelism } from "node:os";
import { expect, test } from "vitest";
import * as library from "../../../src";
import { parseAssembly } from "../../../src/formats";
import { BUILDS, COMPILED_NEEDS, Comparison } from "../../support/compiled-assembly.js";
import { csmithSource, programSource } from "../../support/llvm.js";
import { ALLOCATORS } from "../../support/prove.js";
import { canRun, mapConcurrently } from "../../support/tools.js";

const SEED = Number(process.env.PROPERTY_SEED ?? 1);
/** Those whose programs end soon, and are not long. */
const CSMITH_SEEDS = [1, 2, 3, 4, 6, 7, 8, 9, 12, 13, 15, 16];

/** `count` builds from the `first` on. The stride is odd, so 64 of them are all that there are. */
function someBuilds(first, count, isWanted = () => true) {
  const order = BUILDS.map((_, index) => BUILDS[((first + index) * 27 + SEED) % BUILDS.length]);
  return order.filter(isWanted).slice(0, count);
}

const is64 = ({ flags }) => flags[0] === "-m64";
const withFlags =
  (...wanted) =>
  ({ compiler, flags }) =>
    wanted.every((each) => each === compiler || flags.includes(each));

function sample() {
  const ours = (name, builds) =>
    builds.map((build) => ({ source: () => programSource(name), build }));
  return [
    ...ours("assembly/debug-loop", someBuilds(0, 1, withFlags("gcc", "-m64", "-O0", "-g"))),
    ...ours("assembly/cold-switch", someBuilds(0, 2, withFlags("gcc", "-m64", "-O2"))),
    ...ours("assembly/m32-main", someBuilds(0, 2, withFlags("gcc", "-m32", "-O0"))),
    ...ours("assembly/conventions", someBuilds(0, 16)),
    ...ours("constructs", someBuilds(24, 4, is64)),
    ...ours("extensions", someBuilds(34, 4, is64)),
    ...ours("xxhash", someBuilds(44, 2, withFlags("-O1"))),
    ...ours("stb-texture", someBuilds(50, 2, withFlags("-O1"))),
    ...someBuilds(64 - CSMITH_SEEDS.length, CSMITH_SEEDS.length).map((build, index) => ({
      source: () => csmithSource(CSMITH_SEEDS[index]),
      build,
    })),
  ];
}

test.runIf(canRun("the compilers' assembly", COMPILED_NEEDS))(
  "compiled programs print the same",
  async () => {
    const comparison = new Comparison({ ...library, parseAssembly });
    const cases = sample();
    await mapConcurrently(
      [...cases.entries()],
      availableParallelism(),
      async ([index, { source, build }]) =>
        comparison.add(await source(), build, {
          registers: [4, 16, 6][index % 3],
          allocator: ALLOCATORS[index % ALLOCATORS.length],
        }),
    );
    console.log(comparison.summary());
    expect(comparison.wrong).toEqual([]);
    expect(comparison.plain.read).toHaveLength(cases.length);
    expect(comparison.crowded.read).toHaveLength(cases.length);
  },
);
