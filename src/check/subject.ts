import type { Assignment, ValueLocation } from "../ir/allocation";
import { validate } from "../ir/bind";
import { expectFunction, type IrFunction } from "../ir/function";
import type { Instruction, InstructionFacts, Value } from "../ir/model";
import { hasWideValues, machineInParts, WideFunction } from "../ir/wide";
import { bankMachine } from "../targets/banks";
import type { Machine } from "../targets/machine";

/** The first rule that is broken, in words. */
export type Fault = string | undefined;

/** What is being checked or run. The checker and the interpreter read only these public faces. */
export interface Subject {
  readonly fn: IrFunction;
  readonly machine: Machine;
  readonly assignment: Assignment;
}

/**
 * Throws unless `fn` is a function that suits the machine; `expected` says where one belongs.
 * Values that take several registers come back spelled out as their parts.
 */
export function prepareSubject<
  Given extends { readonly fn: IrFunction; readonly assignment?: Assignment },
>(given: Given, machine: Machine, expected: string): Given & { readonly machine: Machine } {
  expectFunction(given.fn, expected);
  bankMachine(machine);
  const wide = hasWideValues(given.fn, machine) ? new WideFunction(given.fn, machine) : undefined;
  const subject = {
    ...given,
    machine: machineInParts(machine),
    ...(wide && {
      fn: wide.inParts,
      assignment: given.assignment && wide.spread(given.assignment),
    }),
  };
  validate(subject.fn, subject.machine);
  return subject;
}

/** Answers how many bytes a value or a physical register holds. It is zero outside all classes. */
export function sizer(fn: IrFunction, machine: Machine): (value: Value | string) => number {
  const classes = Object.values(machine.classes);
  const physical = new Map<string, number>();
  for (const { registers, size } of classes) {
    for (const name of registers) physical.set(name, Math.max(size, physical.get(name) ?? 0));
  }
  const sizes: number[] = [];
  for (let value = 0; value < fn.valueCount; value++) {
    sizes.push(machine.classes[fn.value(value).class].size);
  }
  return (value) => (typeof value === "string" ? (physical.get(value) ?? 0) : sizes[value]);
}

export function describeLocation(location: ValueLocation | undefined): string {
  if (!location) return "no location";
  return location.kind === "register" ? location.register : `slot ${location.slot}`;
}

/** The registers that an instruction with these facts destroys. */
export function clobberedBy(
  machine: Machine,
  { call, clobbers = [] }: { call?: boolean; clobbers?: readonly string[] },
): readonly string[] {
  if (!call) return clobbers;
  return machine.registers.filter(
    (register) => clobbers.includes(register) || !machine.calleeSaved?.includes(register),
  );
}

/** Whether an instruction is a copy that may vanish, and has: neither operand has a location. */
export function hasVanished(
  assignment: Assignment,
  instruction: Instruction,
  { vanishes }: InstructionFacts,
): boolean {
  return (
    vanishes === true &&
    !assignment.location(instruction, 0) &&
    !assignment.location(instruction, 1)
  );
}
