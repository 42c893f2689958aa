import { BANK_SIZE, CONSTRAINT_SHIFT, LITERAL, PHYSICAL, VANISHED } from "../../assembly/encoding";
import type {
  Allocation,
  BackendName,
  Edit,
  Frame,
  ValueLocation,
  Statistics,
} from "../ir/allocation";
import { checkHandle, type IrFunction } from "../ir/function";
import type { Edge, Instruction, Value, ValueOperand } from "../ir/model";
import type { Bank, BankedClass } from "../targets/banks";
import type { EditLog } from "./edit-log";
import { layOutFrame } from "./frame";

export interface AllocationParts {
  readonly fn: IrFunction;
  readonly banks: readonly Bank[];
  /** By the function's class index. */
  readonly classes: readonly BankedClass[];
  /** By operand: a register numbered across banks, or the complement of a slot. */
  readonly operandLocation: Int32Array;
  readonly slotSizes: readonly number[];
  readonly logs: readonly EditLog[];
  readonly parameterLocations: readonly (ValueLocation | undefined)[];
}

/** An allocation in flat arrays. Objects are made only for what is asked about. */
export class FlatAllocation implements Allocation {
  private laidOut?: Frame;

  constructor(
    private readonly parts: AllocationParts,
    readonly calleeSaved: readonly string[],
    readonly statistics: Statistics,
    readonly backend: BackendName,
  ) {}

  get frame(): Frame {
    return (this.laidOut ??= layOutFrame(this.parts.slotSizes));
  }

  location(instruction: Instruction, operand: number): ValueLocation | undefined {
    const { fn, banks, operandLocation } = this.parts;
    const { operandStart, operandForm, tables } = fn.flat;
    checkHandle(instruction, fn.instructionCount, "instruction");
    checkHandle(operand, operandStart[instruction + 1] - operandStart[instruction], "operand");
    const index = operandStart[instruction] + operand;
    const form = operandForm[index];
    if (form & LITERAL) return undefined;
    if (form & PHYSICAL) {
      const { fixed } = tables.constraints[form >>> CONSTRAINT_SHIFT];
      return { kind: "register", register: fixed as string };
    }
    const location = operandLocation[index];
    if (location === VANISHED) return undefined;
    if (location < 0) return { kind: "slot", slot: ~location };
    return {
      kind: "register",
      register: banks[Math.floor(location / BANK_SIZE)].registers[location % BANK_SIZE],
    };
  }

  parameterLocation(index: number): ValueLocation | undefined {
    checkHandle(index, this.parts.fn.flat.parameterStart[1], "parameter");
    return this.parts.parameterLocations[index];
  }

  editsBefore(instruction: Instruction): Edit[] {
    checkHandle(instruction, this.parts.fn.instructionCount, "instruction");
    return this.editsAt(instruction);
  }

  editsOn(edge: Edge): Edit[] {
    checkHandle(edge, this.parts.fn.edgeCount, "edge");
    return this.editsAt(this.parts.fn.instructionCount + edge);
  }

  private editsAt(point: number): Edit[] {
    const { fn, classes, logs } = this.parts;
    const sizeOf = (value: number): number => classes[fn.flat.valueClass[value]].size;
    const edits: Edit[] = [];
    for (const log of logs) log.decodeAt(point, sizeOf, edits);
    return edits.map((edit) => (edit.kind === "recompute" ? this.complete(edit) : edit));
  }

  /** The log knows only the family of a constant, and none of its physical inputs. */
  private complete(edit: Edit & { kind: "recompute" }): Edit {
    if (edit.inputs) return edit;
    const operands = this.parts.fn.instruction(edit.instruction).operands as ValueOperand[];
    const value = operands.find(({ role }) => role === "def")?.value as Value;
    const inputs = operands.filter(({ role }) => role === "use").map(({ value }) => `${value}`);
    return inputs.length > 0 ? { ...edit, value, inputs } : { ...edit, value };
  }
}
