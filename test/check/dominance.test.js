// The leaps of backward searches, against searches that take every step.

import { expect, test } from "vitest";
import * as api from "../../src";
import { Dominance } from "../../src/check/dominance";
import { forSeeds } from "../support/prove.js";
import { SHAPES } from "../support/shapes.js";

function randomSuccessors(random) {
  const count = random.between(1, 24);
  const near = (block) => Math.max(0, Math.min(count - 1, block + random.between(-2, 4)));
  return random.times(count, (block) =>
    random.times(random.between(1, 3), () =>
      random.chance(90) ? near(block) : random.below(count),
    ),
  );
}

function functionOf(successors) {
  const builder = new api.FunctionBuilder("flow");
  for (const block of successors.map(() => builder.block())) {
    builder.begin(block);
    builder.end("switch", [], successors[block]);
  }
  return builder.build();
}

function flood(starts, next, avoided) {
  const found = new Set(starts.filter((block) => block !== avoided));
  for (const block of found) for (const each of next(block)) if (each !== avoided) found.add(each);
  return found;
}

test("a climb ends at a dominator, never passes a busy block, and reaches the entry if none is", () => {
  let leaps = 0;
  forSeeds(400, (random) => {
    const successors = randomSuccessors(random);
    const dominance = new Dominance(functionOf(successors));
    const { order } = dominance;
    const after = (block) => successors[block];
    const before = (block) => order.filter((each) => successors[each].includes(block));
    expect(new Set(order)).toEqual(flood([0], after));
    const isQuiet = () => true;
    for (const [start, block] of order.entries()) {
      expect(dominance.climb(block, isQuiet, isQuiet)).toBe(0);
      const busy = random.below(order.length);
      const above = dominance.climb(
        block,
        (earlier) => !(order.indexOf(earlier) < busy && busy < start),
        (later) => !(start <= busy && busy <= order.indexOf(later)),
      );
      if (above === block) continue;
      leaps++;
      expect(flood([0], after, above).has(block)).toBe(false);
      expect(flood(before(block), before, above).has(order[busy])).toBe(false);
    }
  });
  expect(leaps).toBeGreaterThan(1000);
});

test("a climb over thousands of blocks takes a few dozen hops", () => {
  const { fn } = SHAPES["cleanup-chain"](api, 20_000);
  const dominance = new Dominance(fn);
  const goal = dominance.order[1234];
  let hops = 0;
  const isQuietFrom = (earlier) => ++hops && dominance.order.indexOf(earlier) >= 1234;
  expect(dominance.climb(dominance.order.at(-1), isQuietFrom, () => true)).toBe(goal);
  expect(hops).toBeLessThan(60);
});
