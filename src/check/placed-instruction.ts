// The rules between the operands of one instruction, in time linear in their number.

import type { ValueLocation } from "../ir/allocation";
import { describeValue } from "../ir/describe";
import type { Instruction, InstructionInfo, Operand, ValueOperand } from "../ir/model";
import { clobberedBy, describeLocation, type Fault, type Subject } from "./subject";

/** Only uses that ask for nothing in particular can trade places. */
function isPlainUse(operand: Operand): boolean {
  if (operand.role !== "use" || typeof operand.value === "string") return false;
  return (operand.fixed ?? operand.class ?? operand.view) === undefined && !operand.late;
}

function keyOf(location: ValueLocation): string | number {
  return location.kind === "slot" ? location.slot : location.register;
}

export class PlacedInstruction {
  readonly info: InstructionInfo;
  readonly locations: readonly (ValueLocation | undefined)[];
  private readonly firstInSlot: number;
  /** The operands in each register or slot. */
  private readonly occupants = new Map<string | number, number[]>();
  /** By half of a tie: the register to which the other half is fixed. */
  private readonly fixedByTie: (string | undefined)[] = [];

  constructor(
    private readonly subject: Subject,
    instruction: Instruction,
  ) {
    const { operands } = (this.info = subject.fn.instruction(instruction));
    this.locations = operands.map((_, index) => subject.assignment.location(instruction, index));
    this.firstInSlot = this.locations.findIndex((location) => location?.kind === "slot");
    operands.forEach((operand, index) => {
      const location = this.locations[index];
      if (operand.role === "literal" || !location) return;
      const others = this.occupants.get(keyOf(location));
      if (others) others.push(index);
      else this.occupants.set(keyOf(location), [index]);
      if (operand.tiedTo === undefined) return;
      this.fixedByTie[index] = (operands[operand.tiedTo] as ValueOperand).fixed;
      this.fixedByTie[operand.tiedTo] = operand.fixed;
    });
  }

  /**
   * Whether an operand is where the instruction itself puts it: by name, or through a tie. Such a
   * register need not be on offer, nor in the value's own class.
   */
  isInNamedRegister(index: number): boolean {
    const { value, fixed = this.fixedByTie[index] } = this.info.operands[index] as ValueOperand;
    const location = this.locations[index];
    const named = typeof value === "string" ? value : fixed;
    return location?.kind === "register" && location.register === named;
  }

  /** What is wrong with an operand's location, given those of the others. */
  overlapFault(index: number): Fault {
    const { info } = this;
    const operand = info.operands[index] as ValueOperand;
    const location = this.locations[index] as ValueLocation;
    if (location.kind === "slot" && info.folds && this.firstInSlot < index) {
      return "but another operand is in a slot already";
    }
    const fault = this.tieFault(operand, location);
    if (fault) return fault;
    if (typeof operand.value !== "string" && location.kind === "register") {
      const { fn, machine } = this.subject;
      const { register } = location;
      const isOffLimits = [machine.reserved, machine.withheld, fn.reserved].some((registers) =>
        registers?.includes(register),
      );
      if (isOffLimits && !this.isInNamedRegister(index)) return "which is not on offer";
      if (operand.late && clobberedBy(machine, info).includes(register)) {
        return "which is clobbered before this late use";
      }
    }
    return operand.role === "use" ? undefined : this.overwriteFault(index, location);
  }

  private tieFault({ tiedTo }: ValueOperand, location: ValueLocation): Fault {
    if (tiedTo === undefined) return undefined;
    if (location.kind === "slot") return "but a tied result must be in a register";
    const { info, locations } = this;
    const mayTrade = info.commutes && isPlainUse(info.operands[tiedTo]);
    const isPartner = (at: number): boolean | undefined =>
      at === tiedTo || (mayTrade && isPlainUse(info.operands[at]));
    return this.occupants.get(location.register)?.some(isPartner)
      ? undefined
      : `but it is tied to an operand in ${describeLocation(locations[tiedTo])}`;
  }

  private overwriteFault(index: number, location: ValueLocation): Fault {
    const operands = this.info.operands as readonly ValueOperand[];
    const result = operands[index];
    for (const at of this.occupants.get(keyOf(location)) ?? []) {
      const other = operands[at];
      if (at === index || (typeof other.value === "string" && other.value === result.value))
        continue;
      const name = (): string => describeValue(this.subject.fn, other.value);
      if (other.role !== "use") return `where ${name()} is written as well`;
      if (other.late) return `where it overwrites the late use of ${name()}`;
      if (result.early && at !== result.tiedTo)
        return `where it is written before ${name()} is read`;
    }
    return undefined;
  }
}
