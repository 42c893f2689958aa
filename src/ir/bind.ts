// Binds the names in a function to the register sets of a machine's banks.
// It runs for every function, mostly before V8 has compiled it, so it keeps to plain loops.

import { FOLLOWS_PREVIOUS, NAMES_ONE } from "../../assembly/encoding";
import {
  type Bank,
  type BankedClass,
  type BankedMachine,
  bankMachine,
  maskOf,
} from "../targets/banks";
import type { Machine } from "../targets/machine";
import type { Constraint } from "./flat";
import type { IrFunction } from "./function";
import {
  unknownClass,
  unknownClobber,
  unknownReserved,
  validateArguments,
  validateConstraint,
} from "./validate-names";

export interface BoundBank {
  readonly bank: Bank;
  readonly offered: number;
  /** Every register that some instruction lists as clobbered. */
  readonly clobbered: number;
  /** Where its part of the binding's tables begins. */
  readonly offset: number;
}

export interface Binding {
  /** By the function's class index. */
  readonly classes: readonly BankedClass[];
  /** The banks that have values, or callee-saved registers that the function may write. */
  readonly banks: readonly BoundBank[];
  /** For assembly/bank.ts. */
  readonly tables: readonly number[];
}

interface BoundConstraint {
  /** By bank. */
  readonly masks: readonly number[];
  readonly kind: number;
  /** Whether it puts a value in a register that some function might reserve. */
  readonly fixesValue: boolean;
}

/** A machine's valid constraints by their keys. Functions have the same few. */
const boundConstraints = new WeakMap<BankedMachine, Map<string, BoundConstraint>>();

function constraintMask(target: BankedMachine, bank: Bank, constraint: Constraint): number {
  let mask = constraint.fixed === undefined ? -1 : maskOf(bank.registers, [constraint.fixed]);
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

function bindConstraint(target: BankedMachine, constraint: Constraint): BoundConstraint {
  const { fixed, followsPrevious, physical } = constraint;
  return {
    masks: target.banks.map((bank) => constraintMask(target, bank, constraint)),
    kind: fixed !== undefined ? NAMES_ONE : followsPrevious ? FOLLOWS_PREVIOUS : 0,
    fixesValue: fixed !== undefined && !physical,
  };
}

function bindConstraints(fn: IrFunction, target: BankedMachine): BoundConstraint[] {
  const { constraints } = fn.flat.tables;
  let known = boundConstraints.get(target);
  if (!known) boundConstraints.set(target, (known = new Map<string, BoundConstraint>()));
  const result = [];
  for (let index = 0; index < constraints.length; index++) {
    const constraint = constraints[index];
    let bound = known.get(constraint.key);
    if (!bound || (bound.fixesValue && fn.reserved.length > 0))
      validateConstraint(fn, target, index);
    if (!bound) known.set(constraint.key, (bound = bindConstraint(target, constraint)));
    result.push(bound);
  }
  return result;
}

function bindClasses(fn: IrFunction, target: BankedMachine): BankedClass[] {
  const { classNames } = fn.flat.tables;
  const classes = [];
  for (let index = 0; index < classNames.length; index++) {
    const bound = target.classes.get(classNames[index]);
    if (!bound) throw unknownClass(fn, target, index);
    classes.push(bound);
  }
  if (classes.length > 1 && fn.flat.edgeArguments.length > 0) validateArguments(fn, classes);
  return classes;
}

function validateRegisters(fn: IrFunction, { machine, registers }: BankedMachine): void {
  const { clobberSets } = fn.flat.tables;
  for (let set = 1; set < clobberSets.length; set++) {
    for (const name of clobberSets[set]) {
      if (!registers.has(name)) throw unknownClobber(fn, machine, set, name);
    }
  }
  for (let index = 0; index < fn.reserved.length; index++) {
    if (!registers.has(fn.reserved[index])) throw unknownReserved(fn, machine, fn.reserved[index]);
  }
}

function bindBank(
  fn: IrFunction,
  bank: Bank,
  classes: readonly BankedClass[],
  constraints: readonly BoundConstraint[],
  tables: number[],
): BoundBank {
  const { clobberSets } = fn.flat.tables;
  const offset = tables.length;
  const offered = bank.offered & ~maskOf(bank.registers, fn.reserved);
  tables.push(
    offered,
    bank.calleeSaved,
    bank.registers.length,
    classes.length,
    constraints.length,
    clobberSets.length,
  );
  for (let index = 0; index < classes.length; index++) {
    const each = classes[index];
    tables.push(each.bank === bank ? each.mask : 0, each.size);
  }
  for (let index = 0; index < constraints.length; index++) {
    const each = constraints[index];
    tables.push(each.masks[bank.index], each.kind);
  }
  let clobbered = 0;
  tables.push(0);
  for (let set = 1; set < clobberSets.length; set++) {
    const mask = maskOf(bank.registers, clobberSets[set]);
    tables.push(mask);
    clobbered |= mask;
  }
  return { bank, offered, clobbered, offset };
}

export function bindFunction(fn: IrFunction, target: BankedMachine): Binding {
  const constraints = bindConstraints(fn, target);
  validateRegisters(fn, target);
  const classes = bindClasses(fn, target);
  const banks = [];
  const tables: number[] = [];
  for (let index = 0; index < target.banks.length; index++) {
    const bank = target.banks[index];
    let isNeeded = bank.calleeSaved !== 0;
    for (let each = 0; each < classes.length && !isNeeded; each++)
      isNeeded = classes[each].bank === bank;
    if (isNeeded) banks.push(bindBank(fn, bank, classes, constraints, tables));
  }
  return { classes, banks, tables };
}

/** Throws unless the machine is well formed and has everything that the function names. */
export function validate(fn: IrFunction, machine: Machine): void {
  bindFunction(fn, bankMachine(machine));
}
