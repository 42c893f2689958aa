// The frame of an allocated function. From the return address down: the saved registers, padding,
// the slots, and then whatever the function pushes itself. The prologue and the epilogue keep the flags.

import type { Assignment, Edit } from "../../../ir/allocation";
import type { IrFunction } from "../../../ir/function";
import type { Routine } from "../flow/routines";
import type { FramePlan } from "../frame-plan";
import type { Depths } from "../instructions/step";
import { paddingFor, STACK_ALIGNMENT, type Target } from "../target";
import { type Note, noteOf } from "../template";
import type { Translation } from "../translate";

const MOST_PUSHES_WRITTEN_OUT = 8;

/** All that was found out about a function of the file. */
export interface Reading extends Translation {
  readonly routine: Routine;
  readonly plan: FramePlan;
}

interface Around {
  readonly before: string[];
  readonly after: string[];
}

/** By instruction: the depths before it. */
export function findDepths(fn: IrFunction, notes: readonly Note[]): Depths[] {
  const start = { stack: 0, frame: NaN };
  const depths = new Array<Depths>(fn.instructionCount).fill(start);
  const atStart = new Map<number, Depths>([[0, start]]);
  const pending = [0];
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    const { first, terminator, edges } = fn.block(block);
    let here = atStart.get(block) as Depths;
    for (let instruction = first; instruction <= terminator; instruction++) {
      depths[instruction] = here;
      here = noteOf(fn.instruction(instruction), notes)?.depths ?? here;
    }
    for (const { target } of edges.map((edge) => fn.edge(edge))) {
      const known = atStart.get(target);
      const meet = (key: keyof Depths): number =>
        !known || known[key] === here[key] ? here[key] : NaN;
      const met = { stack: meet("stack"), frame: meet("frame") };
      if (known && Object.is(met.stack, known.stack) && Object.is(met.frame, known.frame)) continue;
      atStart.set(target, met);
      pending.push(target);
    }
  }
  return depths;
}

/** The registers that the allocator has written, as against the function's own instructions. */
function findAllocated(fn: IrFunction, assignment: Assignment): Set<string> {
  const registers = new Set<string>();
  const addEdits = (edits: readonly Edit[]): void => {
    for (const edit of edits) {
      if (edit.kind === "swap") registers.add(edit.first).add(edit.second);
      else if (edit.kind !== "store") registers.add(edit.to);
    }
  };
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    addEdits(assignment.editsBefore(instruction));
    fn.instruction(instruction).operands.forEach((operand, index) => {
      const location =
        operand.role !== "literal" &&
        typeof operand.value === "number" &&
        assignment.location(instruction, index);
      if (location && location.kind === "register") registers.add(location.register);
    });
  }
  for (let edge = 0; edge < fn.edgeCount; edge++) addEdits(assignment.editsOn(edge));
  return registers;
}

function repeated(count: number, lines: string[]): string[] {
  if (count > MOST_PUSHES_WRITTEN_OUT) return [`.rept ${count}`, ...lines, ".endr"];
  return Array.from({ length: count }, () => lines).flat();
}

export class StackFrame {
  /** All that lies between the return address and the function's own bytes. */
  readonly bytes: number;
  private readonly skew: number;
  private readonly saved: readonly string[];
  private readonly anchor: FramePlan["anchor"];

  constructor(
    fn: IrFunction,
    private readonly assignment: Assignment,
    { plan, notes, routine }: Reading,
    private readonly target: Target,
  ) {
    const { word, calleeSaved } = target;
    this.skew = routine.stack.skew;
    const allocated = findAllocated(fn, assignment);
    this.anchor = assignment.frame.size > 0 ? plan.anchor : undefined;
    if (this.anchor?.isOwn === false) allocated.add(this.anchor.register);
    this.saved = calleeSaved.filter(
      (register) => allocated.has(register) || plan.saved.has(register),
    );
    const needed = (this.saved.length + Math.ceil(assignment.frame.size / word)) * word;
    // The deepest call is the one to suit, since the others have less to copy.
    const deepest = notes.reduce(
      (most, { aligns, depth = 0 }) => (aligns === "by depth" ? Math.max(most, depth) : most),
      -1,
    );
    if (plan.keepsAlignment) this.bytes = needed + paddingFor(needed);
    else this.bytes = needed + (deepest < 0 ? 0 : paddingFor(this.skew + needed + deepest));
  }

  slot(slot: number, { stack, frame }: Depths): string {
    const { anchor, target } = this;
    const { offset } = this.assignment.frame.slots[slot];
    if (anchor && !anchor.isOwn) return `${offset}(%${anchor.register})`;
    if (anchor && !Number.isNaN(frame)) return `${offset + frame}(%${anchor.register})`;
    return `${offset + stack}(%${target.stackPointer})`;
  }

  prologue(): string[] {
    const { suffix, word, stackPointer } = this.target;
    const pushes = this.saved.map((register) => `push${suffix} %${register}`);
    const anchoring =
      this.anchor?.isOwn === false
        ? [`mov${suffix} %${stackPointer}, %${this.anchor.register}`]
        : [];
    return [...pushes, ...this.moveStack(this.saved.length * word - this.bytes), ...anchoring];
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
  realignment({ aligns, depth = 0 }: Note, scratch: () => string): Around | undefined {
    const { suffix, word, stackPointer } = this.target;
    if (aligns === "at run time") return this.realignAtRunTime(depth, scratch());
    if (!aligns || paddingFor(this.skew + this.bytes + depth) === 0) return undefined;
    const padding = paddingFor(this.skew + this.bytes + 2 * depth);
    const push = `push${suffix} ${padding + depth - word}(%${stackPointer})`;
    return {
      before: [...this.moveStack(-padding), ...repeated(depth / word, [push])],
      after: this.moveStack(padding + depth),
    };
  }

  /**
   * For i386, where at most `depth` bytes are on the stack. The way back is stored twice above the
   * arguments, so that it is found whether or not the callee pops a word.
   */
  private realignAtRunTime(depth: number, scratch: string): Around {
    const [old, word] = [`%${scratch}`, 4];
    return {
      before: [
        `movl %esp, ${old}`,
        `andl $${-STACK_ALIGNMENT}, %esp`,
        ...this.moveStack(-paddingFor(2 * word + depth)),
        ...repeated(2, [`pushl ${old}`]),
        `addl $${depth}, ${old}`,
        ...repeated(depth / word, [`subl $${word}, ${old}`, `pushl (${old})`]),
        `subl %esp, ${depth}(%esp)`,
        `subl %esp, ${depth + word}(%esp)`,
      ],
      after: [`addl ${depth}(%esp), %esp`],
    };
  }

  private moveStack(bytes: number): string[] {
    const { suffix, stackPointer } = this.target;
    return bytes === 0 ? [] : [`lea${suffix} ${bytes}(%${stackPointer}), %${stackPointer}`];
  }
}
