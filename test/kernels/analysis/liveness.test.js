// Liveness in many strips, against its definition.

import { expect, test, vi } from "vitest";
import { isLiveIn, liveInCount } from "../../../assembly/analysis/liveness/liveness";
import { findStretches } from "../../../assembly/analysis/liveness/stretches";
import { def, FunctionBuilder, genericMachine, use } from "../../../src";
import { analyzeBank, beginJob } from "../../../src/backend/job";
import { selectBackend } from "../../../src/backend/select";
import { bankMachine } from "../../../src/targets/banks";
import { forSeeds } from "../../support/prove.js";

vi.mock("../../../assembly/support/budgets", () => ({ fitsLiveMatrix: () => false }));

const BLOCKS = 9000;
const VALUES = 4500;

/** A chain with short jumps both ways and a few long ones, in which most values live for long. */
function longFunction(random) {
  const builder = new FunctionBuilder("long");
  const values = Array.from({ length: VALUES }, () => builder.value());
  const blocks = Array.from({ length: BLOCKS }, () => builder.block());
  const oneIn = (count) => random.below(count) === 0;
  const clamp = (block) => Math.max(1, Math.min(BLOCKS - 1, block));
  const described = blocks.map((block) => {
    const reads = block % 2 === 0 ? [block / 2] : [];
    if (oneIn(500)) reads.push(random.below(VALUES));
    const writes = block === 0 ? values : oneIn(100) ? [random.below(VALUES)] : [];
    const isLast = block === BLOCKS - 1;
    const targets = isLast ? [] : [block + 1];
    if (!isLast && oneIn(4)) targets.push(clamp(block + random.below(8) - 3));
    if (!isLast && oneIn(5000)) targets.push(clamp(random.below(BLOCKS)));
    if (block > 0 && oneIn(1000)) targets.length = 0;
    return { reads, writes, targets };
  });
  // A block that returns early is jumped over, so that all blocks stay reachable.
  described.slice(1, -1).forEach(({ targets }, before) => {
    if (targets.length === 0) described[before].targets.push(before + 2);
  });
  described.forEach(({ reads, writes, targets }, block) => {
    builder.begin(block);
    for (const value of writes) builder.emit("hash", [def(value)]);
    for (const value of reads) builder.emit("print", [use(value)]);
    builder.end(targets.length > 0 ? "switch" : "return", [], targets);
  });
  return { fn: builder.build(), described };
}

function blocksWhereLive(described, predecessors, value) {
  const passes = (block) => block > 0 && !described[block].writes.includes(value);
  const live = new Set();
  described.forEach(({ reads }, block) => {
    if (reads.includes(value) && passes(block)) live.add(block);
  });
  for (const block of live) {
    for (const before of predecessors[block]) if (passes(before)) live.add(before);
  }
  return live;
}

test("strips that cross stretches in one step find the live sets", () => {
  forSeeds(3, (random) => {
    const { fn, described } = longFunction(random);
    const job = beginJob(fn, bankMachine(genericMachine(4)), selectBackend("js"));
    analyzeBank(job.backend, fn, job.binding.banks[0]);
    const crossed = findStretches().filter((start, position) => start !== position);
    expect(crossed.length).toBeGreaterThan(BLOCKS / 10);

    const predecessors = described.map(() => []);
    described.forEach(({ targets }, block) =>
      targets.forEach((to) => predecessors[to].push(block)),
    );
    for (let value = random.below(40); value < VALUES; value += 40) {
      const live = blocksWhereLive(described, predecessors, value);
      expect(described.findIndex((_, block) => isLiveIn(block, value) !== live.has(block))).toBe(
        -1,
      );
    }
    for (let block = random.below(40); block < BLOCKS; block += 40) {
      let count = 0;
      for (let value = 0; value < VALUES; value++) if (isLiveIn(block, value)) count++;
      expect(liveInCount[block]).toBe(count);
    }
  });
});
