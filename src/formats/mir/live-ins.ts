// Liveness of physical registers in the allocated code. LLVM's later passes trust it blindly.

import type { Line, LiveLanes } from "./emit";
import type { OutputBlock } from "./layout";
import { TRACKED } from "./registers";

/**
 * Moves `live` from after a line to before it, and returns the line's final form if it is needed. LLVM
 * would delete a dead copy itself, but leave its source live, which breaks the x87 stackifier.
 */
export function stepBackward(live: LiveLanes, line: Line): Line | undefined {
  const final = line.adapt?.(live) ?? line;
  const { reads, writes, isPure } = final;
  if (isPure && writes.every(({ index }) => live[index] === 0)) return undefined;
  for (const { index, lanes } of writes) live[index] &= ~lanes;
  for (const { index, lanes } of reads) live[index] |= lanes;
  return final;
}

export function liveOut(block: OutputBlock, liveIns: ReadonlyMap<number, LiveLanes>): LiveLanes {
  const live = new Uint8Array(TRACKED.length);
  for (const { id } of block.successors) {
    const successor = liveIns.get(id);
    if (successor)
      for (let index = 0; index < live.length; index++) live[index] |= successor[index];
  }
  return live;
}

/** By block id. */
export function findLiveIns(blocks: readonly OutputBlock[]): Map<number, LiveLanes> {
  const predecessors = new Map(blocks.map(({ id }): [number, OutputBlock[]] => [id, []]));
  for (const block of blocks)
    for (const { id } of block.successors) predecessors.get(id)?.push(block);
  const liveIns = new Map<number, LiveLanes>();
  const waiting = new Set(blocks.toReversed());
  for (const block of waiting) {
    waiting.delete(block);
    const live = liveOut(block, liveIns);
    for (let index = block.lines.length - 1; index >= 0; index--)
      stepBackward(live, block.lines[index]);
    const known = liveIns.get(block.id);
    if (known?.every((lanes, index) => lanes === live[index])) continue;
    liveIns.set(block.id, live);
    for (const predecessor of predecessors.get(block.id) ?? []) waiting.add(predecessor);
  }
  return liveIns;
}
