import { CONSTRAINT_SHIFT, LITERAL, MEMORY, PHYSICAL } from "../../assembly/encoding";
import type { Allocation, BackendName, Edit, Frame, Location, Statistics } from "../ir/allocation";
import { checkHandle, type IrFunction } from "../ir/function";
import type { Edge, Instruction } from "../ir/model";
import type { Bank } from "../targets/banks";
import { decodeEdits, registerName } from "./edit-log";
import { layOutFrame } from "./slots";

export interface AllocationArrays {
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
  readonly frame: Frame;

  constructor(
    private readonly fn: IrFunction,
    private readonly banks: readonly Bank[],
    private readonly arrays: AllocationArrays,
    readonly calleeSaved: readonly string[],
    readonly statistics: Statistics,
    readonly backend: BackendName,
  ) {
    this.frame = layOutFrame(arrays.slotSizes);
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
    const location = this.arrays.operandLocation[index];
    return location === MEMORY
      ? { kind: "slot", slot: this.arrays.slotOf[operandValue[index]] - 1 }
      : { kind: "register", register: registerName(this.banks, location) };
  }

  parameterLocation(index: number): Location | undefined {
    checkHandle(index, this.fn.flat.parameterStart[1], "parameter");
    return this.arrays.parameterLocations[index];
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
    return decodeEdits(this.arrays.edits, this.arrays.firstEditAt[point], this.banks);
  }
}
