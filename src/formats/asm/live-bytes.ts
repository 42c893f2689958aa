// Two questions that need liveness before the function is in the model.

import type { CodeBlock } from "./blocks";
import type { Mention } from "./decode";
import type { Target } from "./target";

/** The mentions of one name, by block and instruction. */
type Mentions = Map<CodeBlock, Mention[][]>;

/** The offset just past the bytes that a mention touches. */
function reach({ size, view }: Mention): number {
  return view === "high8" ? 2 : size;
}

/** Writing four bytes clears the upper four, so only narrower writes keep anything. */
function isNarrowWrite({ role, size }: Mention): boolean {
  return role === "def" && size < 4;
}

function gather(blocks: readonly CodeBlock[], names: ReadonlySet<string>): Map<string, Mentions> {
  const byName = new Map(Array.from(names, (name): [string, Mentions] => [name, new Map()]));
  for (const block of blocks) {
    for (const step of block.steps) {
      for (const name of new Set(step.mentions.map((mention) => mention.name))) {
        const mentions = byName.get(name);
        if (mentions && !mentions.has(block)) mentions.set(block, []);
        mentions?.get(block)?.push(step.mentions.filter((each) => each.name === name));
      }
    }
  }
  return byName;
}

/** Calls `onLive` at each instruction after which a byte beyond the first `size` is needed. */
function findLiveBeyond(size: number, mentions: Mentions, onLive: (own: Mention[]) => void): void {
  const liveOut = new Set<CodeBlock>();
  const pending = [...mentions.keys()];
  for (let block = pending.pop(); block; block = pending.pop()) {
    let isLive = liveOut.has(block);
    for (const own of mentions.get(block)?.toReversed() ?? []) {
      if (isLive) onLive(own);
      const beyond = own.filter((mention) => reach(mention) > size);
      if (beyond.some(({ role }) => role !== "def")) isLive = true;
      else if (beyond.some((mention) => !isNarrowWrite(mention))) isLive = false;
    }
    for (const predecessor of isLive ? block.predecessors : []) {
      if (!liveOut.has(predecessor)) pending.push(predecessor);
      liveOut.add(predecessor);
    }
  }
}

/** Sets `keepsRest`. Without this, `sete x` would keep x alive from the start of the function. */
export function markPartialWrites(blocks: readonly CodeBlock[]): void {
  const writes = blocks.flatMap(({ steps }) =>
    steps.flatMap(({ mentions }) => mentions.filter(isNarrowWrite)),
  );
  for (const write of writes) write.keepsRest = write.view === "high8";
  for (const size of [1, 2]) {
    const names = new Set(writes.filter((write) => write.size === size).map(({ name }) => name));
    if (names.size === 0) continue;
    for (const mentions of gather(blocks, names).values()) {
      findLiveBeyond(size, mentions, (own) => {
        for (const each of own)
          if (isNarrowWrite(each) && each.size === size) each.keepsRest = true;
      });
    }
  }
}

export function isVariableCount({ rule, syntax }: Mention): boolean {
  return syntax?.kind === "variable" && rule?.kinds.includes("c") === true;
}

/** Sets `borrowsCounter`. It needs `keepsRest`. */
export function markBorrowedCounters(blocks: readonly CodeBlock[], { counter }: Target): void {
  const name = `%${counter}`;
  const liveOut = new Set<CodeBlock>();
  const pending = [...blocks];
  for (let block = pending.pop(); block; block = pending.pop()) {
    let isLive = liveOut.has(block);
    for (const step of block.steps.toReversed()) {
      const own = step.mentions.filter((mention) => mention.name === name);
      step.borrowsCounter = isLive && own.length === 0 && step.mentions.some(isVariableCount);
      if (own.some(({ role, keepsRest }) => role !== "def" || keepsRest)) isLive = true;
      else if (own.length > 0 || step.mnemonic === "call") isLive = false;
    }
    for (const predecessor of isLive ? block.predecessors : []) {
      if (!liveOut.has(predecessor)) pending.push(predecessor);
      liveOut.add(predecessor);
    }
  }
}
