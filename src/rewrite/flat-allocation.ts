import { CONSTRAINT_SHIFT, LITERAL, MEMORY, PHYSICAL } from "../../assembly/encoding";
import type { Allocation, BackendName, Edit, Frame, Location, Statistics } from "../ir/allocation";
import { checkHandle, type IrFunction } from "../ir/function";
import type { Edge, Instruction } from "../ir/model";
import type { Bank } from "../targets/banks";
import { decodeEdits, registerName } from "./edit-log";
import { layOutFrame } from "./slots";

/** The typed arrays are copied, so they may be views into scratch memory. */
export interface AllocationParts {
  /** By operand: a register numbered across banks, or MEMORY. */
  readonly operandLocation: Int32Array;
  readonly slotOf: Int32Array;
  readonly slotSizes: readonly number[];
  readonly firstEditAt: Int32Array;
  readonly edits: Int32Array;
  readonly parameterLocations: readonly (Location | undefined)[];
}

/** An allocation in flat arrays. Objects are made only for what is asked about. */
export class FlatAllocation implements Allocation {
  /** The four arrays of the parts in one, since making an array costs more than filling it. */
  private readonly words: Int32Array;
  private readonly slotsStart: number;
  private readonly pointsStart: number;
  private readonly editsStart: number;
  private readonly slotSizes: readonly number[];
  private readonly parameterLocations: readonly (Location | undefined)[];
  private laidOut?: Frame;

  constructor(
    private readonly fn: IrFunction,
    private readonly banks: readonly Bank[],
    parts: AllocationParts,
    readonly calleeSaved: readonly string[],
    readonly statistics: Statistics,
    readonly backend: BackendName,
  ) {
    this.slotsStart = parts.operandLocation.length;
    this.pointsStart = this.slotsStart + parts.slotOf.length;
    this.editsStart = this.pointsStart + parts.firstEditAt.length;
    this.words = new Int32Array(this.editsStart + parts.edits.length);
    this.words.set(parts.operandLocation);
    this.words.set(parts.slotOf, this.slotsStart);
    this.words.set(parts.firstEditAt, this.pointsStart);
    this.words.set(parts.edits, this.editsStart);
    this.slotSizes = parts.slotSizes;
    this.parameterLocations = parts.parameterLocations;
  }

  get frame(): Frame {
    return (this.laidOut ??= layOutFrame(this.slotSizes));
  }

  location(instruction: Instruction, operand: number): Location | undefined {
    const { operandStart, operandForm, operandValue, tables } = this.fn.flat;
    checkHandle(instruction, this.fn.instructionCount, "instruction");
    checkHandle(operand, operandStart[instruction + 1] - operandStart[instruction], "operand");
    const index = operandStart[instruction] + operand;
    const form = operandForm[index];
    if (form & LITERAL) return undefined;
    if (form & PHYSICAL) {
      const { fixed } = tables.constraints[form >>> CONSTRAINT_SHIFT];
      return { kind: "register", register: fixed as string };
    }
    const location = this.words[index];
    return location === MEMORY
      ? { kind: "slot", slot: this.words[this.slotsStart + operandValue[index]] - 1 }
      : { kind: "register", register: registerName(this.banks, location) };
  }

  parameterLocation(index: number): Location | undefined {
    checkHandle(index, this.fn.flat.parameterStart[1], "parameter");
    return this.parameterLocations[index];
  }

  editsBefore(instruction: Instruction): Edit[] {
    checkHandle(instruction, this.fn.instructionCount, "instruction");
    return this.editsAt(instruction);
  }

  editsOn(edge: Edge): Edit[] {
    checkHandle(edge, this.fn.edgeCount, "edge");
    return this.editsAt(this.fn.instructionCount + edge);
  }

  private editsAt(point: number): Edit[] {
    const first = this.words[this.pointsStart + point];
    return first === 0 ? [] : decodeEdits(this.words.subarray(this.editsStart), first, this.banks);
  }
}
