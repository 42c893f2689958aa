// The frame of an allocated function. From the return address down: the saved registers, padding,
// the slots, and then whatever the function pushes itself. Nothing here changes the flags.

import type { Assignment } from "../../ir/allocation";
import type { IrFunction } from "../../ir/function";
import type { Target } from "./target";
import { depthAfter } from "./template";

const STACK_ALIGNMENT = 16;
const MOST_PUSHES_WRITTEN_OUT = 8;

/** By instruction: the bytes that the function's own code has on the stack before it. */
export function findDepths(fn: IrFunction): Int32Array {
  const depths = new Int32Array(fn.instructionCount);
  const atStart = new Map([[0, 0]]);
  for (const [block, start] of atStart) {
    const { first, terminator, edges } = fn.block(block);
    let depth = start;
    for (let instruction = first; instruction <= terminator; instruction++) {
      depths[instruction] = depth;
      depth = depthAfter(fn.instruction(instruction), depth);
    }
    for (const edge of edges) atStart.set(fn.edge(edge).target, depth);
  }
  return depths;
}

function paddingFor(bytes: number): number {
  return (STACK_ALIGNMENT - (bytes % STACK_ALIGNMENT)) % STACK_ALIGNMENT;
}

export class StackFrame {
  /** All that lies between the return address and the function's own bytes. */
  readonly bytes: number;
  private readonly saved: readonly string[];

  constructor(
    fn: IrFunction,
    private readonly assignment: Assignment,
    depths: Int32Array,
    private readonly target: Target,
  ) {
    const { word, stackPointer } = target;
    this.saved = assignment.calleeSaved.filter((register) => register !== stackPointer);
    const needed = (this.saved.length + Math.ceil(assignment.frame.size / word)) * word;
    const atCalls = depths.filter((_, instruction) => fn.instruction(instruction).call).sort();
    // Code that aligns the stack itself may rely on that. Otherwise the deepest call is the one to
    // suit, since the others have less to copy.
    const alignsItself =
      atCalls.length > 0
        ? atCalls.some((depth) => paddingFor(word + depth) === 0)
        : depths.some(Boolean);
    if (alignsItself) this.bytes = needed + paddingFor(needed);
    else if (atCalls.length === 0) this.bytes = needed;
    else this.bytes = needed + paddingFor(word + needed + atCalls[atCalls.length - 1]);
  }

  slot(slot: number, depth: number): string {
    return `${this.assignment.frame.slots[slot].offset + depth}(%${this.target.stackPointer})`;
  }

  prologue(): string[] {
    const { suffix, word } = this.target;
    const pushes = this.saved.map((register) => `push${suffix} %${register}`);
    return [...pushes, ...this.moveStack(this.saved.length * word - this.bytes)];
  }

  epilogue(): string[] {
    const { suffix, word } = this.target;
    const pops = this.saved.map((register) => `pop${suffix} %${register}`).reverse();
    return [...this.moveStack(this.bytes - this.saved.length * word), ...pops];
  }

  /**
   * What goes around a call at a depth that the frame does not align. Any of the function's own
   * bytes may be arguments, so all are pushed again below the padding.
   */
  realignment(depth: number): { before: string[]; after: string[] } | undefined {
    const { suffix, word, stackPointer } = this.target;
    if (paddingFor(word + this.bytes + depth) === 0) return undefined;
    const padding = paddingFor(word + this.bytes + 2 * depth);
    const push = `push${suffix} ${padding + depth - word}(%${stackPointer})`;
    const count = depth / word;
    const pushes =
      count > MOST_PUSHES_WRITTEN_OUT
        ? [`.rept ${count}`, push, ".endr"]
        : new Array<string>(count).fill(push);
    return {
      before: [...this.moveStack(-padding), ...pushes],
      after: this.moveStack(padding + depth),
    };
  }

  private moveStack(bytes: number): string[] {
    const { suffix, stackPointer } = this.target;
    return bytes === 0 ? [] : [`lea${suffix} ${bytes}(%${stackPointer}), %${stackPointer}`];
  }
}
