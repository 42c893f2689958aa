// The terms of the liveness equations, as both solvers take them.

import {
  anyBlockThrows,
  argumentStart,
  blockOf,
  edgeArguments,
  edgeEnd,
  firstEdge,
  inBank,
  mentionInstruction,
  parameters,
  parameterStart,
  terminator,
  throws,
} from "../../model";
import { rank } from "../flow/order";
import { touchedBlocks } from "./facts";

// The kinds of term. Those of one value in one block must be applied in this order.
export const ENTRY_READ: i32 = 0;
const DEFINITION: i32 = 1;
/** A result of an instruction that may throw, which misses the exception edges. */
export const SKIPPED_DEFINITION: i32 = 2;
export const PARAMETER: i32 = 3;
export const ARGUMENT: i32 = 4;

export type ChangeVisitor = (value: i32, position: i32, isLive: bool) => void;
type TermVisitor = (kind: i32, value: i32, position: i32) => void;

export function positionOf(mention: i32): i32 {
  return rank[blockOf[mentionInstruction[mention]]];
}

export function kindOfDefinition(definition: i32): i32 {
  if (!anyBlockThrows) return DEFINITION;
  const block = blockOf[mentionInstruction[definition]];
  const mayThrow = mentionInstruction[definition] == terminator[block] && throws(block);
  return mayThrow ? SKIPPED_DEFINITION : DEFINITION;
}

/** Visits the bank's parameters and arguments, those of each block in this order. */
export function visitPassedValues(visit: TermVisitor): void {
  for (let touched = 0; touched < touchedBlocks.length && parameters.length > 0; touched++) {
    const block = touchedBlocks[touched];
    for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
      if (inBank(parameters[index])) visit(PARAMETER, parameters[index], rank[block]);
    }
    const end = argumentStart[edgeEnd[block]];
    for (let index = argumentStart[firstEdge[block]]; index < end; index++) {
      if (inBank(edgeArguments[index])) visit(ARGUMENT, edgeArguments[index], rank[block]);
    }
  }
}
