// Two questions that need liveness before the function is in the model.

import type { CodeBlock } from "./flow/blocks";
import { isVariable, type Mention, type Step } from "./instructions/step";
import type { Target } from "./target";

/** The mentions of one name, by block and step. */
type Mentions = Map<CodeBlock, Mention[][]>;

/** The offset just past the bytes that a mention touches. */
function reach({ size, view }: Mention): number {
  return view === "high8" ? 2 : size;
}

function isPartial({ role, keepsFrom }: Mention): boolean {
  return role === "def" && keepsFrom !== undefined;
}

/** A call counts as a definition of each register that it destroys. */
function gather(
  blocks: readonly CodeBlock[],
  names: ReadonlySet<string>,
  target: Target,
): Map<string, Mentions> {
  const byName = new Map(Array.from(names, (name): [string, Mentions] => [name, new Map()]));
  const destroyed = [...names]
    .filter((name) => name.startsWith("%") && !target.calleeSaved.includes(name.slice(1)))
    .map((name): Mention => ({ name, role: "def", size: Infinity }));
  for (const block of blocks) {
    for (const step of block.steps) {
      const all = step.flow === "call" ? [...step.mentions, ...destroyed] : step.mentions;
      for (const name of new Set(all.map((mention) => mention.name))) {
        const mentions = byName.get(name);
        if (mentions && !mentions.has(block)) mentions.set(block, []);
        mentions?.get(block)?.push(all.filter((each) => each.name === name));
      }
    }
  }
  return byName;
}

/** Marks the writes that keep the bytes from `from` upward, where those are read later. Gives the blocks that they are live out of, from the position `lowest` on. */
function markLiveRest(from: number, mentions: Mentions, lowest: number): Set<CodeBlock> {
  const liveOut = new Set<CodeBlock>();
  const pending = [...mentions.keys()];
  for (let block = pending.pop(); block; block = pending.pop()) {
    let isLive = liveOut.has(block);
    for (const own of mentions.get(block)?.toReversed() ?? []) {
      for (const each of own)
        if (isLive && isPartial(each) && each.keepsFrom === from) each.keepsRest = true;
      const overwrites = (each: Mention): boolean =>
        each.role === "def" &&
        (each.keepsFrom ?? Infinity) >= 16 &&
        (each.keepsFrom ?? Infinity) > from;
      if (own.some((each) => each.role !== "def" && reach(each) > from)) isLive = true;
      else if (own.some(overwrites)) isLive = false;
    }
    for (const predecessor of isLive ? block.predecessors : []) {
      if (liveOut.has(predecessor) || predecessor.position < lowest) continue;
      pending.push(predecessor);
      liveOut.add(predecessor);
    }
  }
  return liveOut;
}

/** Whether a step gives contents to the bytes from `from` upward. */
function fills(from: number, own: readonly Mention[]): boolean {
  return own.some(
    (each) =>
      each.role !== "use" && (reach(each) > from || (each.role === "def" && !isPartial(each))),
  );
}

/** By block: the lowest position that control can reach from it. */
function findLowestReached(blocks: readonly CodeBlock[]): Map<CodeBlock, number> {
  const lowest = new Map<CodeBlock, number>();
  for (const start of blocks.toSorted((first, second) => first.position - second.position)) {
    const pending = [start];
    for (let block = pending.pop(); block; block = pending.pop()) {
      if (lowest.has(block)) continue;
      lowest.set(block, start.position);
      for (const predecessor of block.predecessors) pending.push(predecessor);
    }
  }
  return lowest;
}

/** Where those bytes of a variable have not been written before, there is nothing to keep. */
function unmarkFirstWrites(
  from: number,
  mentions: Mentions,
  liveOut: ReadonlySet<CodeBlock>,
): void {
  const writes = (own: Mention[]): boolean => fills(from, own);
  const writtenIn = new Set<CodeBlock>();
  const writtenOut = new Set(
    [...mentions].flatMap(([block, steps]) => (steps.some(writes) ? [block] : [])),
  );
  for (const block of writtenOut) {
    for (const successor of liveOut.has(block) ? block.successors : []) {
      writtenIn.add(successor);
      writtenOut.add(successor);
    }
  }
  for (const [block, steps] of mentions) {
    for (const own of writtenIn.has(block) ? [] : steps) {
      for (const each of own) if (each.keepsFrom === from) each.keepsRest = false;
      if (writes(own)) break;
    }
  }
}

/** Sets `keepsRest`. Without this, `sete x` would keep x alive from the start of the function. */
export function markPartialWrites(blocks: readonly CodeBlock[], target: Target): void {
  const all = blocks.flatMap(({ steps }) => steps.flatMap(({ mentions }) => mentions));
  const widestRead = new Map<string, number>();
  for (const each of all) {
    if (each.role !== "def")
      widestRead.set(each.name, Math.max(widestRead.get(each.name) ?? 0, reach(each)));
  }
  const writes = all.filter(
    (each) => isPartial(each) && (widestRead.get(each.name) ?? 0) > (each.keepsFrom as number),
  );
  if (writes.length === 0) return;
  const lowestReached = findLowestReached(blocks);
  const byName = gather(blocks, new Set(writes.map(({ name }) => name)), target);
  const done = new Set<string>();
  for (const write of writes) {
    const { name, keepsFrom = 0 } = write;
    if (done.size === done.add(`${keepsFrom} ${name}`).size) continue;
    const mentions = byName.get(name) as Mentions;
    // Bytes that were never written would seem live all the way from the entry, for each such variable.
    let lowest = isVariable(write) ? Infinity : -Infinity;
    for (const [block, steps] of mentions) {
      if (steps.some((own) => fills(keepsFrom, own)))
        lowest = Math.min(lowest, lowestReached.get(block) as number);
    }
    const liveOut = markLiveRest(keepsFrom, mentions, lowest);
    if (isVariable(write)) unmarkFirstWrites(keepsFrom, mentions, liveOut);
  }
}

export function isVariableCount({ rule, syntax }: Mention): boolean {
  return syntax?.kind === "variable" && rule?.kinds.includes("c") === true;
}

function hasVariableCount({ mentions }: Step): boolean {
  return mentions.some(isVariableCount);
}

/** Sets `borrowsCounter`. It needs `keepsRest`. */
export function markBorrowedCounters(blocks: readonly CodeBlock[], { counter }: Target): void {
  if (!blocks.some(({ steps }) => steps.some(hasVariableCount))) return;
  const name = `%${counter}`;
  const liveOut = new Set<CodeBlock>();
  const pending = [...blocks];
  for (let block = pending.pop(); block; block = pending.pop()) {
    let isLive = liveOut.has(block);
    for (const step of block.steps.toReversed()) {
      const own = step.mentions.filter((mention) => mention.name === name);
      step.borrowsCounter = (isLive || own.length > 0) && hasVariableCount(step);
      if (own.some(({ role, keepsRest }) => role !== "def" || keepsRest)) isLive = true;
      else if (own.length > 0 || step.flow === "call") isLive = false;
    }
    for (const predecessor of isLive ? block.predecessors : []) {
      if (!liveOut.has(predecessor)) pending.push(predecessor);
      liveOut.add(predecessor);
    }
  }
}
