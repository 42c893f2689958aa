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
  validateRegisters,
  validateArguments,
  validateConstraint,
  validateCopiedViews,
} from "./validate-names";
import { constraintMask, validateOperands, validateRigidEdges } from "./validate-operands";

export interface Binding {
  /** By the function's class index. */
  readonly classes: readonly BankedClass[];
  /** The banks that have values, or callee-saved registers that the function may write. */
  readonly banks: readonly Bank[];
  /** For assembly/model/bank.ts: four counts, then a row for each constraint, set of registers and class. */
  readonly tables: readonly number[];
}

/** A size or a kind, and then a set of registers for each bank. */
type Row = readonly number[];

/** What is bound once for a machine, since its functions use the same few names. */
interface KnownNames {
  readonly classes: Map<string, { readonly bound: BankedClass; readonly row: Row }>;
  /** The valid constraints, by their keys. */
  readonly constraints: Map<string, Row>;
  readonly emptySet: Row;
}

const knownNames = new WeakMap<BankedMachine, KnownNames>();

function namesOf(target: BankedMachine): KnownNames {
  const classes: KnownNames["classes"] = new Map();
  for (const [name, bound] of target.classes) {
    const masks = target.banks.map((bank) => (bank === bound.bank ? bound.mask : 0));
    classes.set(name, { bound, row: [bound.size, ...masks] });
  }
  const names = { classes, constraints: new Map<string, Row>(), emptySet: setRow(target, []) };
  knownNames.set(target, names);
  return names;
}

function setRow({ banks }: BankedMachine, names: readonly string[]): Row {
  return [0, ...banks.map((bank) => maskOf(bank.registers, names))];
}

function constraintRow(target: BankedMachine, constraint: Constraint): Row {
  const { fixed, followsPrevious } = constraint;
  const kind = fixed !== undefined ? NAMES_ONE : followsPrevious ? FOLLOWS_PREVIOUS : 0;
  return [kind, ...target.banks.map((bank) => constraintMask(target, bank, constraint))];
}

function addConstraints(
  fn: IrFunction,
  target: BankedMachine,
  known: Map<string, Row>,
  tables: number[],
): void {
  const { constraints } = fn.flat.tables;
  const reservesAny = fn.reserved.length > 0;
  for (let index = 0; index < constraints.length; index++) {
    const constraint = constraints[index];
    let row = known.get(constraint.key);
    if (!row || (reservesAny && !constraint.physical)) validateConstraint(fn, target, index);
    if (!row) known.set(constraint.key, (row = constraintRow(target, constraint)));
    tables.push(...row);
  }
}

/** The clobber sets, and last the reserved registers. */
function addRegisterSets(
  fn: IrFunction,
  target: BankedMachine,
  emptySet: Row,
  tables: number[],
): void {
  const { clobberSets } = fn.flat.tables;
  for (let set = 0; set <= clobberSets.length; set++) {
    const names = set < clobberSets.length ? clobberSets[set] : fn.reserved;
    if (names.length > 0) validateRegisters(fn, target, names);
    tables.push(...(names.length > 0 ? setRow(target, names) : emptySet));
  }
}

function bindNames(fn: IrFunction, target: BankedMachine): Binding {
  const known = knownNames.get(target) ?? namesOf(target);
  const { classNames, constraints, clobberSets } = fn.flat.tables;
  const tables = [
    target.banks.length,
    constraints.length,
    clobberSets.length + 1,
    classNames.length,
  ];
  addConstraints(fn, target, known.constraints, tables);
  validateCopiedViews(fn, target.machine);
  addRegisterSets(fn, target, known.emptySet, tables);
  const classes = [];
  // Beyond 32 banks the bits repeat, which only costs some empty work.
  let banksWithValues = 0;
  for (let index = 0; index < classNames.length; index++) {
    const named = known.classes.get(classNames[index]);
    if (!named) throw unknownClass(fn, target, index);
    classes.push(named.bound);
    tables.push(...named.row);
    banksWithValues |= 1 << named.bound.bank.index;
  }
  if (classes.length > 1 && fn.flat.edgeArguments.length > 0) validateArguments(fn, classes);
  const banks = target.banks.filter(
    (bank) => (bank.calleeSaved | ((banksWithValues >>> bank.index) & 1)) !== 0,
  );
  return { classes, banks, tables };
}

/** Binds a function for the kernels. They know no widths, but find the other faults of operands. */
export function bindFunction(fn: IrFunction, target: BankedMachine): Binding {
  const binding = bindNames(fn, target);
  if (target.hasUnequalWidths) validateOperands(fn, target, binding.classes);
  return binding;
}

/** Throws for every function that `allocate` calls invalid. */
export function validateForAllocation(fn: IrFunction, machine: Machine): void {
  const target = bankMachine(machine);
  validateOperands(fn, target, bindNames(fn, target).classes);
  validateRigidEdges(fn);
}

/** Throws unless the machine is well formed and has everything that the function names. */
export function validate(fn: IrFunction, machine: Machine): void {
  bindNames(fn, bankMachine(machine));
}
