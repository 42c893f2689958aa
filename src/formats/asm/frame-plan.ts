// What is settled about a function's frame before it is allocated: whether it has one, how its
// calls are aligned, and from which register its slots are reached.

import type { Code, CodeBlock } from "./flow/blocks";
import { type Routine, stepsOf } from "./flow/routines";
import { thunkRegister } from "./flow/sequences";
import type { Step } from "./instructions/step";
import { settle } from "./settle";
import { fail } from "./syntax/statements";
import { paddingFor, type Target } from "./target";

export interface FramePlan {
  /** Whether the output adds nothing to it: it has no variables, and keeps the ABI by itself. */
  readonly isFinished: boolean;
  /** The callee-saved registers to save, whatever the allocator does. */
  readonly saved: ReadonlySet<string>;
  /** Whether the function may count on the alignment of its own bytes, which the frame must then keep. */
  readonly keepsAlignment: boolean;
  /**
   * Where the stack's depth is not always known, the register that reaches the slots: the
   * function's own frame pointer, or one that it does not name, which the prologue sets.
   */
  readonly anchor?: { readonly register: string; readonly isOwn: boolean };
}

/** Whether the step sets the stack pointer without regard to its old value. */
function resetsStack({ mnemonic, mentions }: Step, { stackPointer }: Target): boolean {
  const roles = mentions.filter(({ name }) => name === `%${stackPointer}`).map(({ role }) => role);
  return mnemonic.startsWith("leave") || (roles.length === 1 && roles[0] === "def");
}

/** The uncertain calls from which no path balances the stack, to prove that they pop nothing. */
function findUnprovenCalls({ blocks, uncertainCalls }: Routine, target: Target): Set<Step> {
  const unproven = new Set(uncertainCalls.keys());
  const balancing = new Set<CodeBlock>();
  const isExit = ({ steps, successors }: CodeBlock): boolean =>
    successors.length === 0 && /return|jump/.test(steps[steps.length - 1].flow ?? "");
  for (const block of unproven.size > 0 ? blocks : []) if (isExit(block)) balancing.add(block);
  for (const { steps, predecessors } of balancing) {
    const reset = steps.findLastIndex((step) => resetsStack(step, target));
    for (const step of steps.slice(reset + 1)) unproven.delete(step);
    if (reset < 0) for (const predecessor of predecessors) balancing.add(predecessor);
  }
  return unproven;
}

/** After a call that may well have popped a word, only the running program knows how to align the stack. */
function markCallsInDoubt({ blocks, uncertainCalls }: Routine, unproven: ReadonlySet<Step>): void {
  const inDoubt = new Set<CodeBlock>();
  settle(blocks, (block) => {
    let isInDoubt = inDoubt.has(block);
    for (const step of block.steps) {
      if (isInDoubt && step.aligns && !step.pops) step.aligns = "at run time";
      isInDoubt ||= unproven.has(step) && uncertainCalls.get(step) === true;
    }
    const news = isInDoubt ? block.successors.filter((each) => !inDoubt.has(each)) : [];
    for (const successor of news) inDoubt.add(successor);
    return news;
  });
}

function chooseAnchor(
  routine: Routine,
  unproven: ReadonlySet<Step>,
  target: Target,
): FramePlan["anchor"] {
  let firstLost: Step | undefined;
  let hasFramePointer = true;
  for (const block of routine.blocks.slice(1)) {
    let depths = block.depths as NonNullable<CodeBlock["depths"]>;
    for (const step of block.steps) {
      if (Number.isNaN(depths.stack) || unproven.has(step)) {
        firstLost ??= step;
        hasFramePointer &&= !Number.isNaN(depths.frame);
      }
      depths = step.depths ?? depths;
    }
  }
  if (!firstLost) return undefined;
  if (hasFramePointer) return { register: target.framePointer, isOwn: true };
  const named = new Set(
    stepsOf(routine).flatMap(({ mentions }) => mentions.map(({ name }) => name)),
  );
  const register = target.calleeSaved.findLast((each) => !named.has(`%${each}`));
  if (register) return { register, isOwn: false };
  const cause =
    "the stack's depth is not known here, and no register is left to reach the slots by; set a frame pointer first, or leave a callee-saved register unnamed";
  return fail(firstLost.statement, cause, "unsupported");
}

export function planFrame(routine: Routine, code: Code): FramePlan {
  const { target, isCompiled } = code;
  const { hasVariables, changed, stack, entry } = routine;
  // A compiler knows which callees need no alignment, and which registers the program has set aside.
  if (!hasVariables && (isCompiled || thunkRegister(entry, code))) {
    return { isFinished: true, saved: new Set(), keepsAlignment: true };
  }
  const steps = stepsOf(routine);
  const calls = steps.filter(({ flow }) => flow === "call");
  const isAligned = ({ depth = NaN }: Step): boolean =>
    Number.isNaN(depth) || paddingFor(stack.skew + depth) === 0;
  if (!hasVariables && changed.size === 0 && calls.every(isAligned)) {
    return { isFinished: true, saved: changed, keepsAlignment: true };
  }
  if (stack.objection) fail(stack.objection.at, stack.objection.cause, stack.objection.code);

  const unproven = findUnprovenCalls(routine, target);
  for (const call of calls) if (!Number.isNaN(call.depth)) call.aligns = "by depth";
  if (unproven.size > 0 && !isCompiled) markCallsInDoubt(routine, unproven);
  const usesStack = ({ depths, crossing, mentions }: Step): boolean =>
    depths !== undefined ||
    (!crossing && mentions.some(({ name }) => name === `%${target.stackPointer}`));
  const keepsAlignment =
    stack.hasAlignedObject || (calls.length > 0 ? calls.some(isAligned) : steps.some(usesStack));
  const anchor = hasVariables ? chooseAnchor(routine, unproven, target) : undefined;
  return { isFinished: false, saved: changed, keepsAlignment, anchor };
}
