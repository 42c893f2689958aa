// Binds the names in a function to a machine, and validates what the builder could not know.

import {
  CLOBBER_SHIFT,
  CONSTRAINT_SHIFT,
  FOLLOWS_PREVIOUS,
  LITERAL,
  NAMES_ONE,
} from "../../assembly/encoding";
import { TreeallocError } from "../errors";
import { scratch } from "../support/arena";
import { didYouMean } from "../support/nearest";
import {
  type Bank,
  type BankedClass,
  type BankedMachine,
  type BankedRegister,
  bankMachine,
  maskOf,
} from "../targets/banks";
import type { Machine } from "../targets/machine";
import { describeValue, instructionError } from "./describe";
import type { Constraint } from "./flat";
import type { IrFunction } from "./function";

/** A function's names as register sets of one bank. */
export interface BoundBank {
  readonly bank: Bank;
  readonly offered: number;
  /** Every register that some instruction lists as clobbered. */
  readonly clobbered: number;
  /** For assembly/bank.ts. It lives in the scratch arena. */
  readonly tables: Int32Array;
}

export interface Binding {
  /** By the function's class index. */
  readonly classes: readonly BankedClass[];
  /** The banks that have values, or callee-saved registers that the function may write. */
  readonly banks: readonly BoundBank[];
}

function invalid(fn: IrFunction, cause: string): TreeallocError {
  return new TreeallocError("invalid-function", `function ${fn.name}: ${cause}`, {
    function: fn.name,
  });
}

function invalidAtOperand(fn: IrFunction, operand: number, cause: string): TreeallocError {
  if (operand < 0) return invalid(fn, cause);
  const instruction = fn.flat.operandStart.findIndex((start) => start > operand) - 1;
  return instructionError("invalid-function", fn, instruction, cause);
}

function noSuchRegister({ name, registers, views = {} }: Machine, register: string): string {
  for (const [view, { names }] of Object.entries(views)) {
    const whole = Object.keys(names).find((each) => names[each] === register);
    if (whole) return `${name} has no register ${register}; it is the view ${view} of ${whole}`;
  }
  return `${name} has no register ${register}${didYouMean(register, registers)}`;
}

function constraintFault(
  fn: IrFunction,
  { machine, classes, registers }: BankedMachine,
  { fixed, class: className, view, physical }: Constraint,
): string | undefined {
  if (className !== undefined && !classes.has(className)) {
    return `${machine.name} has no register class ${className}${didYouMean(className, classes.keys())}`;
  }
  if (view !== undefined && !Object.hasOwn(machine.views ?? {}, view)) {
    const hint = didYouMean(view, Object.keys(machine.views ?? {}));
    return `${machine.name} has no view ${view}${hint}`;
  }
  if (fixed === undefined) return undefined;
  if (!registers.has(fixed)) return noSuchRegister(machine, fixed);
  if (view !== undefined && !machine.views?.[view].names[fixed]) {
    return `${fixed} has no view ${view}`;
  }
  if (!physical && (machine.reserved?.includes(fixed) || fn.reserved.includes(fixed))) {
    return `${fixed} is reserved, so only a physical operand can name it`;
  }
  return undefined;
}

function validateNames(fn: IrFunction, target: BankedMachine): void {
  const { tables, operandForm, instructionFacts } = fn.flat;
  const unknown = (register: string): boolean => !target.registers.has(register);
  for (let index = 1; index < tables.constraints.length; index++) {
    const fault = constraintFault(fn, target, tables.constraints[index]);
    if (!fault) continue;
    const operand = operandForm.findIndex((form) => form >>> CONSTRAINT_SHIFT === index);
    throw invalidAtOperand(fn, operand, fault);
  }
  for (let index = 1; index < tables.clobberSets.length; index++) {
    const register = tables.clobberSets[index].find(unknown);
    if (register === undefined) continue;
    const instruction = instructionFacts.findIndex((facts) => facts >>> CLOBBER_SHIFT === index);
    const cause = noSuchRegister(target.machine, register);
    throw instructionError("invalid-function", fn, instruction, cause);
  }
  const register = fn.reserved.find(unknown);
  if (register !== undefined) {
    const hint = didYouMean(register, target.machine.registers);
    throw invalid(fn, `it reserves ${register}, which ${target.machine.name} does not have${hint}`);
  }
}

function bindClass(fn: IrFunction, target: BankedMachine, index: number): BankedClass {
  const { tables, valueClass, operandValue, operandForm } = fn.flat;
  const bound = target.classes.get(tables.classNames[index]);
  if (bound) return bound;
  const value = valueClass.indexOf(index);
  const operand = operandValue.findIndex(
    (each, at) => each === value && !(operandForm[at] & LITERAL),
  );
  const cause =
    `${describeValue(fn, value)} has the class ${tables.classNames[index]}, ` +
    `but ${target.machine.name} has only ${[...target.classes.keys()].join(", ")}` +
    didYouMean(tables.classNames[index], target.classes.keys());
  throw invalidAtOperand(fn, operand, cause);
}

function validateArguments(fn: IrFunction, classes: readonly BankedClass[]): void {
  const { edgeArguments, argumentStart, edgeTarget, parameters, parameterStart, valueClass } =
    fn.flat;
  for (let edge = 0, index = 0; index < edgeArguments.length; index++) {
    while (index >= argumentStart[edge + 1]) edge++;
    const parameter = parameters[parameterStart[edgeTarget[edge]] + index - argumentStart[edge]];
    const given = classes[valueClass[edgeArguments[index]]];
    const wanted = classes[valueClass[parameter]];
    if (given.bank === wanted.bank && given.size === wanted.size) continue;
    const cause =
      `it passes ${describeValue(fn, edgeArguments[index])} to ${describeValue(fn, parameter)}, ` +
      "whose class has other registers or another size";
    throw instructionError(
      "invalid-function",
      fn,
      fn.flat.terminator[fn.flat.edgeSource[edge]],
      cause,
    );
  }
}

function registerMask(target: BankedMachine, bank: Bank, name: string): number {
  const register = target.registers.get(name) as BankedRegister;
  return register.bank === bank ? register.bit : 0;
}

function setMask(target: BankedMachine, bank: Bank, names: readonly string[]): number {
  let mask = 0;
  for (let index = 0; index < names.length; index++)
    mask |= registerMask(target, bank, names[index]);
  return mask;
}

function constraintMask(target: BankedMachine, bank: Bank, constraint: Constraint): number {
  let mask = -1;
  if (constraint.fixed !== undefined) {
    mask = registerMask(target, bank, constraint.fixed);
  }
  if (constraint.class !== undefined) {
    const narrower = target.classes.get(constraint.class) as BankedClass;
    mask &= narrower.bank === bank ? narrower.mask : 0;
  }
  if (constraint.view !== undefined) {
    mask &= maskOf(
      bank.registers,
      Object.keys(target.machine.views?.[constraint.view].names ?? {}),
    );
  }
  return mask;
}

function bindBank(
  fn: IrFunction,
  target: BankedMachine,
  classes: readonly BankedClass[],
  bank: Bank,
): BoundBank {
  const { constraints, clobberSets } = fn.flat.tables;
  const offered = bank.offered & ~setMask(target, bank, fn.reserved);
  const tables = scratch.ints(6 + classes.length + 2 * constraints.length + clobberSets.length);
  let at = 0;
  tables[at++] = offered;
  tables[at++] = bank.calleeSaved;
  tables[at++] = classes.length;
  for (let index = 0; index < classes.length; index++) {
    tables[at++] = classes[index].bank === bank ? classes[index].mask : 0;
  }
  tables[at++] = constraints.length;
  for (let index = 0; index < constraints.length; index++) {
    tables[at++] = constraintMask(target, bank, constraints[index]);
  }
  tables[at++] = constraints.length;
  for (let index = 0; index < constraints.length; index++) {
    const { fixed, followsPrevious } = constraints[index];
    tables[at++] = fixed !== undefined ? NAMES_ONE : followsPrevious ? FOLLOWS_PREVIOUS : 0;
  }
  tables[at++] = clobberSets.length;
  let clobbered = 0;
  for (let index = 0; index < clobberSets.length; index++) {
    clobbered |= tables[at++] = setMask(target, bank, clobberSets[index]);
  }
  return { bank, offered, clobbered, tables };
}

function bindClasses(fn: IrFunction, target: BankedMachine): BankedClass[] {
  validateNames(fn, target);
  const classes = fn.flat.tables.classNames.map((_, index) => bindClass(fn, target, index));
  validateArguments(fn, classes);
  return classes;
}

/** Throws unless the machine is well formed and has everything that the function names. */
export function validate(fn: IrFunction, machine: Machine): void {
  bindClasses(fn, bankMachine(machine));
}

export function bindFunction(fn: IrFunction, target: BankedMachine): Binding {
  const classes = bindClasses(fn, target);
  const banks = [];
  for (const bank of target.banks) {
    if (bank.calleeSaved !== 0 || classes.some((each) => each.bank === bank)) {
      banks.push(bindBank(fn, target, classes, bank));
    }
  }
  return { classes, banks };
}
