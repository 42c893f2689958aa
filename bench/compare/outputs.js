// Where two builds allocate one input differently.

import { basename } from "node:path";
import { cachedJson } from "../../test/support/llvm.js";
import { optionsOf } from "../counting.js";
import { digestFunction, outcomeOf } from "./digests.js";

const MOST_SHOWN = 3;

/**
 * Prints the differences, and returns whether there were none. What the other build makes of a
 * file is cached, as that build stays the same from one run to the next.
 */
export async function compareOutputs(input, { ours, theirs }, allocators, backends) {
  const subjects = await input.load(ours);
  let loaded;
  function ofTheirs(topic, describe) {
    const compute = async () => (loaded ??= await input.load(theirs)).map(describe);
    if (!input.file) return compute();
    return cachedJson(`digests/${theirs.digest}/${basename(input.file)} ${topic}`, compute);
  }
  function agree(topic, here, there) {
    const differing = [...subjects.keys()].filter((index) => here[index] !== there[index]);
    if (differing.length === 0 && here.length === there.length) return true;
    console.log(`${input.name}, ${topic}: ${differing.length} of ${there.length} functions differ`);
    // The smallest are the easiest to study.
    const sizeOf = (index) => subjects[index].fn.instructionCount;
    differing.sort((left, right) => sizeOf(left) - sizeOf(right));
    for (const index of differing.slice(0, MOST_SHOWN)) {
      const place = `${subjects[index].name} (${sizeOf(index)} instructions)`;
      console.log(`  ${place}: ${here[index]} here; ${there[index]} there`);
    }
    return false;
  }

  const asRead = await ofTheirs("input", digestFunction);
  let isSame = agree("before allocation", subjects.map(digestFunction), asRead);
  for (const allocator of allocators) {
    for (const backend of backends) {
      const topic = `${allocator} on ${backend}`;
      const options = { ...optionsOf(allocator), backend };
      const here = subjects.map((subject) => outcomeOf(ours, subject, options));
      const there = await ofTheirs(topic, (subject) => outcomeOf(theirs, subject, options));
      isSame = agree(topic, here, there) && isSame;
    }
  }
  const runs = subjects.length * allocators.length * backends.length;
  if (isSame) console.log(`${input.name}: the same in ${runs} allocations`);
  return isSame;
}
