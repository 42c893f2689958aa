// Follows the stack pointer. The allocator's frame goes between the return address and whatever
// the function itself pushes, so slots and stack arguments can be found only where the depth is known.

import { type CodeBlock, END_OF_CODE, type Step } from "./blocks";
import { evaluate, type OperandSyntax, type Scope } from "./operands";
import { fail } from "./statements";

/** Bytes below the return address. */
interface Depths {
  readonly stack: number;
  /** Known while the frame pointer holds a copy of the stack pointer. */
  readonly frame?: number;
}

const DEEPEST = 2 ** 30;

function isRegister(operand: OperandSyntax | undefined, name: string): boolean {
  return operand?.kind === "register" && operand.name === name;
}

function writes({ mentions }: Step, register: string): boolean {
  return mentions.some(({ name, role }) => role !== "use" && name === `%${register}`);
}

class StackTracker {
  constructor(private readonly scope: Scope) {}

  /** Notes what the printer needs on the step, and gives the depths after it. */
  advance(step: Step, before: Depths): Depths {
    const { stackPointer, framePointer, word } = this.scope.target;
    const stack = this.stackAfter(step, before);
    if (stack < 0)
      fail(step.statement, "this takes more off the stack than the function put there");
    if (stack % word !== 0 || stack > DEEPEST) {
      fail(
        step.statement,
        `the stack pointer must move by a multiple of ${word}, within 1 GiB`,
        "unsupported",
      );
    }
    step.depthAfter = stack === before.stack ? undefined : stack;
    step.reachesCaller = this.callerOffset(
      step,
      step.mnemonic.startsWith("pop") ? { ...before, stack } : before,
    );

    const [source, destination] = step.operands;
    const copiesPointer = step.mnemonic.startsWith("mov") && isRegister(source, stackPointer);
    if (copiesPointer && isRegister(destination, framePointer)) return { stack, frame: stack };
    if (copiesPointer && stack === 0) {
      const cause = `the frame will lie between this pointer and the arguments; use lea ${word}(%${stackPointer})`;
      fail(step.statement, cause, "unsupported");
    }
    return { stack, frame: writes(step, framePointer) ? undefined : before.frame };
  }

  /** The depth that a register points at, if it points into the stack. */
  private depthOf(operand: OperandSyntax | undefined, depths: Depths): number | undefined {
    const { stackPointer, framePointer } = this.scope.target;
    if (isRegister(operand, stackPointer)) return depths.stack;
    return isRegister(operand, framePointer) ? depths.frame : undefined;
  }

  private number(text: string, operand: OperandSyntax): number {
    const value = text === "" ? 0n : evaluate(text, this.scope.constants);
    return Number(
      value ?? fail(operand, "an offset in the stack must be a plain number", "unsupported"),
    );
  }

  private stackAfter(step: Step, depths: Depths): number {
    const { stackPointer, word } = this.scope.target;
    const { mnemonic, operands, statement } = step;
    if (mnemonic.startsWith("leave")) {
      return (
        (depths.frame ?? fail(statement, "leave needs a frame pointer that is set on every path")) -
        word
      );
    }
    if (!writes(step, stackPointer)) {
      return depths.stack + (/^push.$/.test(mnemonic) ? word : /^pop.$/.test(mnemonic) ? -word : 0);
    }
    const [source, destination] = operands;
    const stem = isRegister(destination, stackPointer) ? mnemonic.slice(0, -1) : "";
    if (source.kind === "immediate" && (stem === "add" || stem === "sub")) {
      return depths.stack + this.number(source.expression, source) * (stem === "sub" ? 1 : -1);
    }
    if (source.kind === "memory" && stem === "lea" && !source.index) {
      const base = this.depthOf(source.base, depths);
      if (base !== undefined) return base - this.number(source.displacement, source);
    }
    const copied = stem === "mov" ? this.depthOf(source, depths) : undefined;
    const cause = "the stack pointer may move only by constants, or back to the frame pointer";
    return copied ?? fail(statement, cause, "unsupported");
  }

  private callerOffset({ operands, mnemonic }: Step, depths: Depths): number | undefined {
    const memory = operands.find((operand) => operand.kind === "memory");
    const base = this.depthOf(memory?.base, depths);
    if (!memory || base === undefined) return undefined;
    const offset = this.number(memory.displacement, memory);
    // An address just past the function's own bytes is the end of an array.
    return offset > base || (offset === base && !mnemonic.startsWith("lea")) ? offset : undefined;
  }
}

/** Sets `depthAfter` and `reachesCaller`, and refuses a stack that does not balance. */
export function followStack(blocks: readonly CodeBlock[], scope: Scope): void {
  const tracker = new StackTracker(scope);
  const atStart = new Map<CodeBlock, Depths>([[blocks[0], { stack: 0 }]]);
  const pending = [blocks[0]];
  for (let block = pending.pop(); block; block = pending.pop()) {
    let depths = atStart.get(block) as Depths;
    for (const step of block.steps) depths = tracker.advance(step, depths);
    const { mnemonic, statement } = block.steps[block.steps.length - 1];
    const endsInCall = mnemonic === END_OF_CODE && block.steps.at(-2)?.mnemonic === "call";
    const leaves = block.successors.length === 0 && ["ret", "jmp", END_OF_CODE].includes(mnemonic);
    if (leaves && !endsInCall && depths.stack !== 0) {
      fail(
        statement,
        `the function leaves here with ${depths.stack} bytes of its own still on the stack`,
      );
    }
    for (const successor of block.successors) {
      const known = atStart.get(successor);
      if (known && known.stack !== depths.stack) {
        const cause = `${successor.label} is reached with ${depths.stack} bytes on the stack from here, but with ${known.stack} on another path`;
        fail(statement, cause);
      }
      if (known && (known.frame === undefined || known.frame === depths.frame)) continue;
      atStart.set(successor, known ? { stack: depths.stack } : depths);
      pending.push(successor);
    }
  }
}
