// Between the model's objects and the bit fields of the flat encoding.

import * as bits from "../../assembly/encoding";
import type { Interner } from "../support/interner";
import type { Constraint, Tables } from "./flat";
import type { EdgeInfo, InstructionFacts, Operand, ValueOperand } from "./model";

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/** Indexed by the kinds in assembly/encoding.ts. */
export const EDGE_KINDS: readonly EdgeInfo["kind"][] = ["normal", "exception", "indirect"];

export function encodeOperand(operand: ValueOperand, constraints: Interner<Constraint>): number {
  const { role, value, view } = operand;
  let form = (role === "def" ? 0 : bits.READS) | (role === "use" ? 0 : bits.WRITES);
  if (role === "def" && view !== undefined) form |= bits.READS | bits.PARTIAL;
  if (operand.early) form |= bits.EARLY;
  if (operand.late) form |= bits.LATE;
  if (operand.place === "stack") form |= bits.ON_STACK;
  if (operand.place === "any") form |= bits.ANYWHERE;
  if (operand.tiedTo !== undefined) form |= (operand.tiedTo + 1) << bits.TIE_SHIFT;

  const physical = typeof value === "string";
  const fixed = physical ? value : operand.fixed;
  if (physical) form |= bits.PHYSICAL;
  const { part, followsPrevious } = operand;
  if ((fixed ?? operand.class ?? view ?? part) === undefined && !followsPrevious) return form;
  const key =
    physical && (view ?? part) === undefined
      ? `$${value}`
      : JSON.stringify([fixed, operand.class, view, physical, part, followsPrevious]);
  const constraint = { key, fixed, class: operand.class, view, physical, part, followsPrevious };
  return form | (constraints.indexOf(constraint, key) << bits.CONSTRAINT_SHIFT);
}

export function decodeOperand(value: number, form: number, tables: Tables): Operand {
  if (form & bits.LITERAL) return { role: "literal", literal: tables.literals[value] };
  const constraint = tables.constraints[form >>> bits.CONSTRAINT_SHIFT];
  const reads = form & bits.READS && !(form & bits.PARTIAL);
  const operand: Writable<ValueOperand> = {
    role: !reads ? "def" : form & bits.WRITES ? "modify" : "use",
    value: constraint.physical ? (constraint.fixed as string) : value,
  };
  const tie = (form >>> bits.TIE_SHIFT) & bits.TIE_MASK;
  if (tie !== 0) operand.tiedTo = tie - 1;
  if (constraint.fixed !== undefined && !constraint.physical) operand.fixed = constraint.fixed;
  if (constraint.class !== undefined) operand.class = constraint.class;
  if (constraint.view !== undefined) operand.view = constraint.view;
  if (constraint.part !== undefined) operand.part = constraint.part;
  if (constraint.followsPrevious) operand.followsPrevious = true;
  if (form & bits.ON_STACK) operand.place = "stack";
  if (form & bits.ANYWHERE) operand.place = "any";
  if (form & bits.EARLY) operand.early = true;
  if (form & bits.LATE) operand.late = true;
  return operand;
}

export function encodeFacts(
  facts: InstructionFacts,
  operands: readonly Operand[],
  clobberSet: number,
): number {
  return (
    (facts.copy ? bits.COPY : 0) |
    (facts.copy && (operands[1] as ValueOperand).view !== undefined ? bits.COPIES_VIEW : 0) |
    (facts.cheap ? bits.CHEAP : 0) |
    (facts.pure && !facts.copy && !facts.cheap ? bits.PURE : 0) |
    (facts.folds ? bits.FOLDS : 0) |
    (facts.commutes ? bits.COMMUTES : 0) |
    (facts.vanishes ? bits.VANISHES : 0) |
    (facts.call ? bits.CALL : 0) |
    (facts.returnsTwice ? bits.RETURNS_TWICE : 0) |
    (clobberSet << bits.CLOBBER_SHIFT)
  );
}

export function decodeFacts(
  word: number,
  line: number | undefined,
  tables: Tables,
): InstructionFacts {
  const facts: Writable<InstructionFacts> = {};
  if (word & bits.COPY) facts.copy = true;
  if (word & bits.CHEAP) facts.cheap = true;
  if (word & bits.PURE) facts.pure = true;
  if (word & bits.FOLDS) facts.folds = true;
  if (word & bits.COMMUTES) facts.commutes = true;
  if (word & bits.VANISHES) facts.vanishes = true;
  if (word & bits.CALL) facts.call = true;
  if (word & bits.RETURNS_TWICE) facts.returnsTwice = true;
  if (word >>> bits.CLOBBER_SHIFT) facts.clobbers = tables.clobberSets[word >>> bits.CLOBBER_SHIFT];
  if (line !== undefined) facts.line = line;
  return facts;
}
