// Divides the code of a file into functions. Each has the blocks that control can reach from its
// entry, and every label whose address is taken ends up in one of them.

import { classifyVariables } from "../instructions/decode";
import { isIndirectJump, isVariable, type Step } from "../instructions/step";
import { isPrivateName, type Statement } from "../syntax/statements";
import type { StackAddresses } from "./addresses";
import { type Code, type CodeBlock, isAddressTaken } from "./blocks";
import { Callees } from "./callees";
import { Explorer, mayStop, type Surroundings } from "./explore";
import { needsVariables } from "./indirect-jumps";

export interface Routine {
  /** A fragment has no label. */
  readonly entry: CodeBlock;
  /** In the order of the text, after a block that nothing jumps to. */
  readonly blocks: readonly CodeBlock[];
  readonly hasVariables: boolean;
  readonly vectors: ReadonlySet<string>;
  readonly stack: StackAddresses;
  /** The callee-saved registers that its own code does not restore. */
  readonly changed: ReadonlySet<string>;
  /** The calls whose callees may pop unnoticed. True for those that may be passed a pointer for a result. */
  readonly uncertainCalls: ReadonlyMap<Step, boolean>;
}

export function stepsOf({ blocks }: Routine): Step[] {
  return blocks.flatMap(({ steps }) => steps);
}

export function namesVariable({ mentions }: Step): boolean {
  return mentions.some(isVariable);
}

/** Enters the callbacks that follow a call which, for all we know, returns. */
function addCallbacks(code: Code): void {
  for (const { steps, next } of code.blocks.toReversed()) {
    if (!next?.label || !mayStop(steps.at(-1)) || !isAddressTaken(next, code)) continue;
    const mayBeTarget = isPrivateName(next.label.name) || next.region.jumpsIndirectly;
    if (!mayBeTarget && !needsVariables(next, code)) code.entries.add(next);
  }
}

function readRoutine(entry: CodeBlock, around: Surroundings): Routine {
  const { code, promoted } = around;
  let explorer = new Explorer(entry, around);
  while (!explorer.explore()) explorer = new Explorer(entry, around);
  const { changed, addresses, balance } = explorer;
  const steps = explorer.steps();
  const hasVariables = steps.some(namesVariable);
  const vectors = classifyVariables(steps, code);
  const blocks = explorer.commit();

  // Whoever has the address of a label in the middle may call it, and would miss the prologue.
  for (const block of code.isCompiled ? [] : blocks.toReversed()) {
    const mayBeCalled =
      block !== entry &&
      isAddressTaken(block, code) &&
      !block.predecessors.some((each) => each.steps.some(isIndirectJump)) &&
      block.depths?.stack === 0 &&
      !needsVariables(block, code);
    if (!mayBeCalled) continue;
    promoted.add((block.label as Statement).name);
    code.entries.add(block);
  }
  return {
    entry,
    blocks,
    hasVariables,
    vectors,
    stack: addresses,
    changed,
    uncertainCalls: balance.uncertain,
  };
}

/**
 * In the order of the text. `promoted` are the labels that start functions although control also
 * runs into them. If it grows, the result is void, and the code must be cut and divided anew.
 */
export function findRoutines(code: Code, promoted: Set<string>): Routine[] {
  const { entries, blocks, labelled } = code;
  const found = new Set<string>();
  const around = {
    code,
    callees: new Callees(code),
    owned: new Map<CodeBlock, Statement>(),
    promoted: found,
  };
  addCallbacks(code);
  for (const name of promoted) entries.add(labelled.get(name) as CodeBlock);
  const first = blocks.at(0);
  if (first && !first.label) entries.add(first);
  const routines = [...entries].sort(byPosition).map((entry) => readRoutine(entry, around));
  for (const block of blocks) {
    const isWanted = isAddressTaken(block, code) || (block === first && !code.isCompiled);
    if (!isWanted || around.owned.has(block)) continue;
    entries.add(block);
    routines.push(readRoutine(block, around));
  }
  for (const name of found) promoted.add(name);
  return routines.sort((left, right) => byPosition(left.entry, right.entry));
}

function byPosition(first: CodeBlock, second: CodeBlock): number {
  return first.position - second.position;
}
