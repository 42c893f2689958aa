// The function being allocated, as src/ir/flat.ts lays it out.

import { enlarged, Ints, NO_INTS, ReadonlyInts, sectionAt } from "kernel-platform";
import { EXCEPTION_EDGE, NONE, NORMAL_EDGE } from "../encoding";

export let blockCount: i32 = 0;
export let instructionCount: i32 = 0;
export let valueCount: i32 = 0;

export let firstInstruction: ReadonlyInts = NO_INTS;
export let terminator: ReadonlyInts = NO_INTS;
export let firstEdge: ReadonlyInts = NO_INTS;
export let edgeEnd: ReadonlyInts = NO_INTS;
export let parameterStart: ReadonlyInts = NO_INTS;
export let parameters: ReadonlyInts = NO_INTS;
export let edgeSource: ReadonlyInts = NO_INTS;
export let edgeTarget: ReadonlyInts = NO_INTS;
export let edgeKind: ReadonlyInts = NO_INTS;
export let argumentStart: ReadonlyInts = NO_INTS;
export let edgeArguments: ReadonlyInts = NO_INTS;
export let instructionFacts: ReadonlyInts = NO_INTS;
export let operandStart: ReadonlyInts = NO_INTS;
export let operandValue: ReadonlyInts = NO_INTS;
export let operandForm: ReadonlyInts = NO_INTS;
export let valueClass: ReadonlyInts = NO_INTS;
export let incomingStart: ReadonlyInts = NO_INTS;
export let incomingEdges: ReadonlyInts = NO_INTS;

export let anyBlockThrows: bool = false;
export let anyEdgeIsRigid: bool = false;

// As the function has them. A bank's view may replace the exported ones.
let ownClasses: ReadonlyInts = NO_INTS;
let ownParameterStart: ReadonlyInts = NO_INTS;
let ownParameters: ReadonlyInts = NO_INTS;
let ownArgumentStart: ReadonlyInts = NO_INTS;
let ownArguments: ReadonlyInts = NO_INTS;

let origins: ReadonlyInts = NO_INTS;

let sectionOffset: i32 = 0;

function nextSection(words: Ints): Ints {
  const section = sectionAt(words, sectionOffset);
  sectionOffset += section.length + 1;
  return section;
}

export function loadFunction(words: Ints): void {
  sectionOffset = 0;
  firstInstruction = nextSection(words);
  terminator = nextSection(words);
  firstEdge = nextSection(words);
  edgeEnd = nextSection(words);
  ownParameterStart = nextSection(words);
  ownParameters = nextSection(words);
  edgeSource = nextSection(words);
  edgeTarget = nextSection(words);
  edgeKind = nextSection(words);
  ownArgumentStart = nextSection(words);
  ownArguments = nextSection(words);
  instructionFacts = nextSection(words);
  operandStart = nextSection(words);
  operandValue = nextSection(words);
  operandForm = nextSection(words);
  ownClasses = nextSection(words);
  incomingStart = nextSection(words);
  incomingEdges = nextSection(words);
  restoreValues();
  blockCount = terminator.length;
  instructionCount = instructionFacts.length;
  let kinds = 0;
  for (let edge = 0, end = edgeKind.length; edge < end; edge++) kinds |= 1 << edgeKind[edge];
  anyBlockThrows = (kinds & (1 << EXCEPTION_EDGE)) != 0;
  anyEdgeIsRigid = (kinds & ~(1 << NORMAL_EDGE)) != 0;
}

export function replacePassedValues(
  blockStarts: ReadonlyInts,
  blockValues: ReadonlyInts,
  edgeStarts: ReadonlyInts,
  edgeValues: ReadonlyInts,
): void {
  parameterStart = blockStarts;
  parameters = blockValues;
  argumentStart = edgeStarts;
  edgeArguments = edgeValues;
}

/** Numbers new values on from the function's own. Each takes the class of its origin. Once for a bank. */
export function addValues(newOrigins: ReadonlyInts): void {
  const classes = enlarged(ownClasses, ownClasses.length + newOrigins.length);
  for (let index = 0; index < newOrigins.length; index++)
    classes[ownClasses.length + index] = ownClasses[newOrigins[index]];
  origins = newOrigins;
  valueClass = classes;
  valueCount = classes.length;
}

/** The function's own value that one stands for. */
export function originOf(value: i32): i32 {
  return value < ownClasses.length ? value : origins[value - ownClasses.length];
}

export function restoreValues(): void {
  valueClass = ownClasses;
  valueCount = ownClasses.length;
  replacePassedValues(ownParameterStart, ownParameters, ownArgumentStart, ownArguments);
}

export function throws(block: i32): bool {
  if (!anyBlockThrows) return false;
  for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) {
    if (edgeKind[edge] == EXCEPTION_EDGE) return true;
  }
  return false;
}

export function hasParameters(block: i32): bool {
  return parameterStart[block + 1] > parameterStart[block];
}

/** The argument that `edge` passes to the parameter at `index` in `parameters`. */
export function argumentFor(edge: i32, index: i32): i32 {
  return edgeArguments[argumentStart[edge] + index - parameterStart[edgeTarget[edge]]];
}

/** The only predecessor of a block that has one incoming edge and is not the entry; else NONE. */
export function solePredecessor(block: i32): i32 {
  if (block == 0 || incomingStart[block + 1] - incomingStart[block] != 1) return NONE;
  return edgeSource[incomingEdges[incomingStart[block]]];
}
