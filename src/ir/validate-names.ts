// Validates what the builder could not know: that a machine has everything that a function names.

import { CLOBBER_SHIFT, CONSTRAINT_SHIFT, COPIES_VIEW, LITERAL } from "../../assembly/encoding";
import { TreeallocError } from "../errors";
import { didYouMean } from "../support/nearest";
import type { BankedClass, BankedMachine } from "../targets/banks";
import type { Machine } from "../targets/machine";
import { describeValue, instructionError } from "./describe";
import type { Constraint } from "./flat";
import type { IrFunction } from "./function";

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

export function validateConstraint(fn: IrFunction, target: BankedMachine, index: number): void {
  const fault = constraintFault(fn, target, fn.flat.tables.constraints[index]);
  if (!fault) return;
  const operand = fn.flat.operandForm.findIndex((form) => form >>> CONSTRAINT_SHIFT === index);
  throw invalidAtOperand(fn, operand, fault);
}

/** A copy is dropped where its operands meet, so a view that it reads must begin at the first byte. */
export function validateCopiedViews(fn: IrFunction, { views }: Machine): void {
  const { instructionFacts, operandStart, operandForm, tables } = fn.flat;
  const isShifted = ({ view }: Constraint): boolean => view !== undefined && !!views?.[view].offset;
  if (!tables.constraints.some(isShifted)) return;
  instructionFacts.forEach((facts, instruction) => {
    if (!(facts & COPIES_VIEW)) return;
    const source = operandForm[operandStart[instruction] + 1];
    if (!isShifted(tables.constraints[source >>> CONSTRAINT_SHIFT])) return;
    const cause = "a copy can read only a view of the low bytes; leave out the fact copy";
    throw instructionError("invalid-function", fn, instruction, cause);
  });
}

/** `names` is one of the function's clobber sets, or its reserved registers. */
export function validateRegisters(
  fn: IrFunction,
  { machine, registers }: BankedMachine,
  names: readonly string[],
): void {
  const register = names.find((name) => !registers.has(name));
  if (register === undefined) return;
  if (names === fn.reserved) {
    const hint = didYouMean(register, machine.registers);
    throw invalid(fn, `it reserves ${register}, which ${machine.name} does not have${hint}`);
  }
  const set = fn.flat.tables.clobberSets.indexOf(names);
  const instruction = fn.flat.instructionFacts.findIndex(
    (facts) => facts >>> CLOBBER_SHIFT === set,
  );
  throw instructionError("invalid-function", fn, instruction, noSuchRegister(machine, register));
}

export function unknownClass(fn: IrFunction, target: BankedMachine, index: number): TreeallocError {
  const { tables, valueClass, operandValue, operandForm } = fn.flat;
  const value = valueClass.indexOf(index);
  const operand = operandValue.findIndex(
    (each, at) => each === value && !(operandForm[at] & LITERAL),
  );
  const cause =
    `${describeValue(fn, value)} has the class ${tables.classNames[index]}, ` +
    `but ${target.machine.name} has only ${[...target.classes.keys()].join(", ")}` +
    didYouMean(tables.classNames[index], target.classes.keys());
  return invalidAtOperand(fn, operand, cause);
}

export function validateArguments(fn: IrFunction, classes: readonly BankedClass[]): void {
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
