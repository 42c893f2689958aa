// The rules under which a function can have an allocation at all, however many registers are free.
// `allocate` meets most breaches on its way, and `check` looks for them here, so both refuse alike.

import {
  CONSTRAINT_SHIFT,
  LITERAL,
  NORMAL_EDGE,
  PHYSICAL,
  TIE_MASK,
  TIE_SHIFT,
} from "../../assembly/encoding";
import { type Bank, type BankedClass, type BankedMachine, maskOf } from "../targets/banks";
import { instructionError } from "./describe";
import type { Constraint } from "./flat";
import type { IrFunction } from "./function";
import type { Block } from "./model";

/** The registers of a bank that a constraint allows. */
export function constraintMask(target: BankedMachine, bank: Bank, constraint: Constraint): number {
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

/** Every constrained or tied operand must be left a register of its value's bank that is wide enough. */
export function validateOperands(
  fn: IrFunction,
  target: BankedMachine,
  classes: readonly BankedClass[],
): void {
  const { operandStart, operandForm, operandValue, valueClass, tables } = fn.flat;
  const masks = tables.constraints.map((each) =>
    target.banks.map((bank) => constraintMask(target, bank, each)),
  );
  const classOf = (operand: number): BankedClass => classes[valueClass[operandValue[operand]]];
  const suits = (constrained: number, { bank, size }: BankedClass): boolean => {
    const constraint = operandForm[constrained] >>> CONSTRAINT_SHIFT;
    const { fixed } = tables.constraints[constraint];
    if (masks[constraint][bank.index] === 0) return false;
    return fixed === undefined || bank.fullSize[bank.registers.indexOf(fixed)] >= size;
  };
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    const first = operandStart[instruction];
    for (let operand = first; operand < operandStart[instruction + 1]; operand++) {
      const form = operandForm[operand];
      if (form & (LITERAL | PHYSICAL) || form >>> TIE_SHIFT === 0) continue;
      const tie = (form >>> TIE_SHIFT) & TIE_MASK;
      const partner = tie === 0 ? operand : first + tie - 1;
      const [own, other] = [classOf(operand), classOf(partner)];
      const isPossible =
        own.bank === other.bank &&
        suits(operand, own) &&
        suits(operand, other) &&
        suits(partner, own);
      if (isPossible) continue;
      const cause = "an operand is constrained or tied to registers that cannot hold its value";
      throw instructionError("invalid-function", fn, instruction, cause);
    }
  }
}

/** Without code on them, two edges between the same blocks cannot give a parameter different contents. */
export function validateRigidEdges(fn: IrFunction): void {
  const { edgeKind, edgeSource, edgeTarget, argumentStart, edgeArguments, terminator } = fn.flat;
  const latestInto = new Map<Block, number>();
  const argumentsOf = (edge: number): Int32Array =>
    edgeArguments.subarray(argumentStart[edge], argumentStart[edge + 1]);
  for (let edge = 0; edge < fn.edgeCount; edge++) {
    if (edgeKind[edge] === NORMAL_EDGE) continue;
    const rival = latestInto.get(edgeTarget[edge]);
    latestInto.set(edgeTarget[edge], edge);
    if (rival === undefined || edgeSource[rival] !== edgeSource[edge]) continue;
    const passed = argumentsOf(rival);
    if (argumentsOf(edge).every((value, index) => value === passed[index])) continue;
    const cause = "two edges that can hold no code pass different arguments to one block";
    throw instructionError("invalid-function", fn, terminator[edgeSource[edge]], cause);
  }
}
