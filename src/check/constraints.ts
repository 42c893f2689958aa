// The half of the check that needs no dataflow: every operand, edit and slot follows the rules.

import { TreeallocError } from "../errors";
import type { Edit, ValueLocation } from "../ir/allocation";
import { describeValue, instructionError } from "../ir/describe";
import type { Instruction, Value, ValueOperand } from "../ir/model";
import { bankMachine } from "../targets/banks";
import type { RegisterClass } from "../targets/machine";
import { PlacedInstruction } from "./placed-instruction";
import {
  clobberedBy,
  describeLocation,
  type Fault,
  hasVanished,
  sizer,
  type Subject,
} from "./subject";

function isIndex(index: number, count: number): boolean {
  return Number.isInteger(index) && index >= 0 && index < count;
}

function registersOf(edit: Edit): { read: string[]; written: string[] } {
  if (edit.kind === "swap") return { read: [], written: [edit.first, edit.second] };
  return { read: "from" in edit ? [edit.from] : [], written: "to" in edit ? [edit.to] : [] };
}

class ConstraintChecker {
  private readonly sizeOf: (value: Value | string) => number;
  private readonly reserved: Set<string>;
  /** Registers that are not on offer, until an operand is seen to be fixed to them. */
  private readonly withheld: Set<string>;
  private readonly definitionCount: number[];
  private steady?: Set<string>;

  constructor(private readonly subject: Subject) {
    const { fn, machine } = subject;
    this.sizeOf = sizer(fn, machine);
    this.reserved = new Set([...(machine.reserved ?? []), ...fn.reserved]);
    this.withheld = new Set(machine.withheld);
    this.definitionCount = new Array<number>(fn.valueCount).fill(0);
    for (let block = 0; block < fn.blockCount; block++) {
      for (const parameter of fn.block(block).parameters) this.definitionCount[parameter]++;
    }
    for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
      for (const operand of fn.instruction(instruction).operands) {
        if (operand.role === "literal" || typeof operand.value === "string") continue;
        if (operand.role !== "use") this.definitionCount[operand.value]++;
        if (operand.fixed !== undefined) this.withheld.delete(operand.fixed);
      }
    }
  }

  frameFault(): Fault {
    const { frame } = this.subject.assignment;
    let end = 0;
    for (const slot of [...frame.slots].sort((left, right) => left.offset - right.offset)) {
      const name = `the slot at offset ${slot.offset}`;
      const isInside = slot.offset >= 0 && slot.size > 0 && slot.offset + slot.size <= frame.size;
      if (!isInside) return `${name} lies outside the frame`;
      if (slot.offset < end) return `${name} overlaps another slot`;
      end = slot.offset + slot.size;
      if (slot.offset % slot.alignment !== 0 || frame.alignment % slot.alignment !== 0) {
        return `${name} is misaligned`;
      }
    }
    return undefined;
  }

  parameterFault(): Fault {
    const { fn, assignment } = this.subject;
    const taken = new Set<string>();
    for (const [index, value] of fn.block(0).parameters.entries()) {
      const location = assignment.parameterLocation(index);
      if (!location) continue;
      const where = describeLocation(location);
      let fault = this.locationFault({ role: "def", value, place: "any" }, location);
      if (taken.has(where)) fault = "which another parameter has too";
      if (location.kind === "register" && this.isOffLimits(location.register)) {
        fault = "which is not on offer";
      }
      if (fault) return `the parameter ${describeValue(fn, value)} arrives in ${where}, ${fault}`;
      taken.add(where);
    }
    return undefined;
  }

  instructionFault(instruction: Instruction): Fault {
    const { fn, machine, assignment } = this.subject;
    const placed = new PlacedInstruction(this.subject, instruction);
    const { info, locations } = placed;
    const isAbsent = hasVanished(assignment, instruction, info);
    for (const [index, operand] of info.operands.entries()) {
      if (operand.role === "literal" || isAbsent) continue;
      const location = locations[index];
      const fault = location
        ? (this.locationFault(operand, location, placed.isInNamedRegister(index)) ??
          placed.overlapFault(index))
        : "but it needs one";
      if (fault) {
        return `${describeValue(fn, operand.value)} is in ${describeLocation(location)}, ${fault}`;
      }
    }
    const unsaved = info.clobbers?.find((register) => this.isUnsaved(register));
    if (unsaved) return `it clobbers ${unsaved}, which ${machine.name} has callees save`;
    return this.editsFault(assignment.editsBefore(instruction), "before it");
  }

  editsFault(edits: readonly Edit[], where: string): Fault {
    for (const edit of edits) {
      const fault = this.editFault(edit);
      if (!fault) continue;
      const { fn } = this.subject;
      const isNamed = edit.value !== undefined && isIndex(edit.value, fn.valueCount);
      return `the ${edit.kind} ${isNamed ? `of ${describeValue(fn, edit.value)} ` : ""}${where} ${fault}`;
    }
    return undefined;
  }

  /** Whether a register is reserved, and nothing in the function changes it. */
  private isSteady(register: string): boolean {
    const { fn, machine } = this.subject;
    if (!this.steady) {
      this.steady = new Set(this.reserved);
      for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
        const info = fn.instruction(instruction);
        for (const lost of clobberedBy(machine, info)) this.steady.delete(lost);
        for (const operand of info.operands) {
          if (operand.role !== "def" && operand.role !== "modify") continue;
          this.steady.delete(operand.fixed ?? `${operand.value}`);
        }
      }
    }
    return this.steady.has(register);
  }

  private isOffLimits(register: string): boolean {
    return this.reserved.has(register) || this.withheld.has(register);
  }

  private isUnsaved(register: string): boolean {
    const { machine, assignment } = this.subject;
    if (!machine.calleeSaved?.includes(register) || this.sizeOf(register) === 0) return false;
    return !assignment.calleeSaved.includes(register) && !machine.reserved?.includes(register);
  }

  private slotFault(slot: number, size: number): Fault {
    const found = this.subject.assignment.frame.slots[slot] as { size: number } | undefined;
    if (!found) return "which does not exist";
    return found.size < size
      ? `which holds ${found.size} bytes where ${size} are needed`
      : undefined;
  }

  private locationFault(operand: ValueOperand, location: ValueLocation, isNamed = false): Fault {
    const { fn, machine } = this.subject;
    const { value, place = "register", view } = operand;
    if (location.kind === "slot") {
      if (place === "register") return "but it must be in a register";
      return this.slotFault(location.slot, this.sizeOf(value));
    }
    const { register } = location;
    const fixed = typeof value === "string" ? value : operand.fixed;
    if (place === "stack") return "but it must be on the stack";
    if (fixed !== undefined && register !== fixed) return `but it is fixed to ${fixed}`;
    if (fixed === undefined) {
      for (const name of [isNamed ? undefined : fn.value(value as Value).class, operand.class]) {
        if (name !== undefined && !machine.classes[name].registers.includes(register)) {
          return `which is not in the class ${name}`;
        }
      }
      if (view !== undefined && !machine.views?.[view].names[register]) {
        return `which has no view ${view}`;
      }
    }
    if (operand.role !== "use" && this.isUnsaved(register)) {
      return "which is callee-saved and not listed as such";
    }
    return undefined;
  }

  private editFault(edit: Edit): Fault {
    const { machine } = this.subject;
    const { read, written } = registersOf(edit);
    if (!Number.isInteger(edit.size) || edit.size < 1) return `has the size ${edit.size}`;
    const { registers } = bankMachine(machine);
    for (const register of [...read, ...written]) {
      if (!registers.has(register)) return `names ${register}, which ${machine.name} does not have`;
      if (this.sizeOf(register) < edit.size) return `takes ${edit.size} bytes in ${register}`;
    }
    for (const register of written) {
      if (this.isOffLimits(register)) {
        return `writes ${register}, which is not on offer`;
      }
      if (this.isUnsaved(register))
        return `writes ${register}, which is not listed as callee-saved`;
    }
    if (edit.kind === "load" || edit.kind === "store") {
      const fault = this.slotFault(edit.slot, edit.size);
      return fault && `uses slot ${edit.slot}, ${fault}`;
    }
    if (edit.kind === "recompute") return this.recomputeFault(edit);
    const [one, other] = [...read, ...written];
    if (registers.get(one)?.bank !== registers.get(other)?.bank) {
      return `joins ${one} and ${other}, whose classes do not overlap`;
    }
    const exchanges = ({ swappable, size, registers: members }: RegisterClass): boolean =>
      swappable === true && size >= edit.size && written.every((each) => members.includes(each));
    return edit.kind === "swap" && !Object.values(machine.classes).some(exchanges)
      ? `exchanges ${written.join(" and ")}, which the machine cannot do`
      : undefined;
  }

  private recomputeFault({
    instruction,
    to: register,
    size,
    inputs = [],
  }: Edit & { kind: "recompute" }): Fault {
    const { fn } = this.subject;
    if (!isIndex(instruction, fn.instructionCount)) return "repeats no instruction of the function";
    const info = fn.instruction(instruction);
    const result = info.operands.find((operand) => operand.role === "def") as
      ValueOperand | undefined;
    if (!info.cheap || !result || info.call || info.clobbers?.length) {
      return `repeats instruction ${instruction}, which is not cheap and free of clobbers`;
    }
    if (typeof result.value === "string" || this.definitionCount[result.value] !== 1) {
      return `repeats instruction ${instruction}, which is not its value's only definition`;
    }
    const uses = info.operands.filter(({ role }) => role === "use") as ValueOperand[];
    if (uses.length !== inputs.length)
      return `has ${inputs.length} inputs for the ${uses.length} of its instruction`;
    for (const [index, input] of inputs.entries()) {
      // The dataflow half sees changes only as definitions of other values.
      const { value } = uses[index];
      if (typeof value === "string" ? !this.isSteady(value) : value === result.value) {
        return `reads ${describeValue(fn, value)}, which may have changed`;
      }
      const isClash = result.early || uses[index].late ? input === register : false;
      const fault = isClash
        ? "which its result takes"
        : this.locationFault(uses[index], { kind: "register", register: input });
      if (fault) return `has an input in ${input}, ${fault}`;
    }
    if (result.tiedTo !== undefined)
      return `repeats instruction ${instruction}, whose result is tied`;
    if (size < this.sizeOf(result.value)) return `keeps only ${size} bytes of the result`;
    const fault = this.locationFault(result, { kind: "register", register });
    return fault && `puts its result in ${register}, ${fault}`;
  }
}

export function checkConstraints(subject: Subject): void {
  const { fn, assignment } = subject;
  const checker = new ConstraintChecker(subject);
  const general = checker.frameFault() ?? checker.parameterFault();
  if (general) {
    throw new TreeallocError("wrong-allocation", `function ${fn.name}: ${general}`, {
      function: fn.name,
    });
  }
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    const fault = checker.instructionFault(instruction);
    if (fault) throw instructionError("wrong-allocation", fn, instruction, fault);
  }
  for (let edge = 0; edge < fn.edgeCount; edge++) {
    const edits = assignment.editsOn(edge);
    if (edits.length === 0) continue;
    const { source, target, kind } = fn.edge(edge);
    const where = `on its edge to ${fn.block(target).name}`;
    const fault =
      kind === "normal"
        ? checker.editsFault(edits, where)
        : `there is code ${where}, an ${kind} edge`;
    if (fault) throw instructionError("wrong-allocation", fn, fn.block(source).terminator, fault);
  }
}
