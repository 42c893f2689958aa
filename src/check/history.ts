// When each value and physical register of an unallocated function is written and read.
// Times run through the reachable blocks in the order of `Dominance`.

import {
  CALL,
  CLOBBER_SHIFT,
  CONSTRAINT_SHIFT,
  EXCEPTION_EDGE,
  LITERAL,
  PARTIAL,
  PHYSICAL,
  READS,
  WRITES,
} from "../../assembly/encoding";
import type { IrFunction } from "../ir/function";
import type { Block, Instruction, Value } from "../ir/model";
import { firstFrom, lastBefore } from "./ascending";
import type { Dominance } from "./dominance";

export interface Reading {
  readonly instruction: Instruction;
  readonly block: Block;
  /** It sees what happened at earlier times. */
  readonly time: number;
}

/** What happens to one value or register. All lists ascend. */
export interface Story {
  readonly writes: number[];
  readonly clobbers: readonly number[];
  /** Those that follow a write in their block, with no clobber to fear, are left out. */
  readonly readings: Reading[];
}

const NEVER: readonly number[] = [];

// An instruction takes two times: it clobbers at the first, and writes at the second. A block's
// parameters are written at its start. Its terminator writes at its end, which only some edges see.
export class History {
  readonly values: (Story | undefined)[];
  readonly registers = new Map<string, Story & { clobbers: number[] }>();
  /** The times at which calls clobber, and the ends of the blocks that may throw. */
  readonly calls: number[] = [];
  private readonly throwingEnds: number[] = [];
  private readonly start: Int32Array;
  private readonly end: Int32Array;
  /** By block: the last story that was followed to its end. */
  private readonly visitor: (Story | undefined)[];

  constructor(
    private readonly fn: IrFunction,
    private readonly dominance: Dominance,
  ) {
    this.values = new Array<undefined>(fn.valueCount).fill(undefined);
    this.visitor = new Array<undefined>(fn.blockCount).fill(undefined);
    this.start = new Int32Array(fn.blockCount);
    this.end = new Int32Array(fn.blockCount);
    let time = 0;
    for (const block of dominance.order) time = this.addBlock(block, time);
  }

  /**
   * The first reading that some path reaches with nothing written. A register counts as written
   * by a throw, since the unwinder passes what it likes.
   */
  firstBlindReading(story: Story, isRegister: boolean, isGiven: boolean): Reading | undefined {
    const { start, end, visitor, dominance } = this;
    const { writes, clobbers } = story;
    const events = [writes, clobbers, isRegister ? this.throwingEnds : NEVER];
    const isBlind = ({ block: first, time }: Reading): boolean => {
      const pending = [first, time];
      const visit = (block: Block): void => {
        if (visitor[block] !== story) pending.push(block, end[block]);
        visitor[block] = story;
      };
      while (pending.length > 0) {
        const before = pending.pop() as number;
        const block = pending.pop() as Block;
        const [write, clobber] = [lastBefore(writes, before), lastBefore(clobbers, before)];
        if (Math.max(write, clobber) >= start[block]) {
          if (clobber > write) return true;
          continue;
        }
        if (block === 0 && !isGiven) return true;
        const last = Math.max(...events.map((times) => lastBefore(times, start[block])));
        const next = Math.min(...events.map((times) => firstFrom(times, start[block])));
        const above = dominance.climb(
          block,
          (earlier) => last < end[earlier],
          (later) => end[later] < next,
        );
        if (above !== block) visit(above);
        else {
          dominance.forEachEdgeInto(block, (source, edge) => {
            const isWritten =
              this.fn.flat.edgeKind[edge] === EXCEPTION_EDGE
                ? isRegister
                : firstFrom(writes, end[source]) === end[source];
            if (!isWritten) visit(source);
          });
        }
      }
      return false;
    };
    return story.readings.sort((left, right) => left.instruction - right.instruction).find(isBlind);
  }

  private ofValue(value: Value): Story {
    return (this.values[value] ??= { writes: [], clobbers: NEVER, readings: [] });
  }

  private ofRegister(register: string): Story & { clobbers: number[] } {
    let story = this.registers.get(register);
    if (!story) this.registers.set(register, (story = { writes: [], clobbers: [], readings: [] }));
    return story;
  }

  private ofOperand(operand: number): Story {
    const { operandForm, operandValue, tables } = this.fn.flat;
    const form = operandForm[operand];
    return form & PHYSICAL
      ? this.ofRegister(tables.constraints[form >>> CONSTRAINT_SHIFT].fixed as string)
      : this.ofValue(operandValue[operand]);
  }

  private read(story: Story, instruction: Instruction, block: Block, time: number): void {
    const isSettled = story.clobbers === NEVER && (story.writes.at(-1) ?? -1) >= this.start[block];
    if (!isSettled) story.readings.push({ instruction, block, time });
  }

  /** Returns the time after the block. */
  private addBlock(block: Block, time: number): number {
    const { flat } = this.fn;
    const last = flat.terminator[block];
    this.start[block] = time;
    for (let at = flat.parameterStart[block]; at < flat.parameterStart[block + 1]; at++) {
      this.ofValue(flat.parameters[at]).writes.push(time);
    }
    for (let instruction = flat.firstInstruction[block]; instruction <= last; instruction++) {
      this.addInstruction(instruction, block, time + 1);
      time += 2;
    }
    this.end[block] = time;
    for (let edge = flat.firstEdge[block]; edge < flat.edgeEnd[block]; edge++) {
      if (flat.edgeKind[edge] === EXCEPTION_EDGE) this.throwingEnds.push(time);
      for (let at = flat.argumentStart[edge]; at < flat.argumentStart[edge + 1]; at++) {
        this.read(this.ofValue(flat.edgeArguments[at]), last, block, time + 1);
      }
    }
    return time + 1;
  }

  /** Writing a view is no read, though it keeps the rest: that is how a value is built in parts. */
  private addInstruction(instruction: Instruction, block: Block, time: number): void {
    const { operandStart, operandForm, instructionFacts, tables } = this.fn.flat;
    const [first, end] = [operandStart[instruction], operandStart[instruction + 1]];
    const facts = instructionFacts[instruction];
    for (let operand = first; operand < end; operand++) {
      if ((operandForm[operand] & (READS | PARTIAL | LITERAL)) === READS)
        this.read(this.ofOperand(operand), instruction, block, time);
    }
    if (facts & CALL) this.calls.push(time);
    for (const register of tables.clobberSets[facts >>> CLOBBER_SHIFT])
      this.ofRegister(register).clobbers.push(time);
    for (let operand = first; operand < end; operand++) {
      if (operandForm[operand] & WRITES) this.ofOperand(operand).writes.push(time + 1);
    }
  }
}
