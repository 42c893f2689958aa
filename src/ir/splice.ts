// Inserts copies into a function, on its flat arrays. Blocks, edges and values keep their numbers.

import { COPY, INSERTED, ON_STACK, READS, VANISHES, WRITES } from "../../assembly/encoding";
import { countLeading } from "../support/bisect";
import { packSections } from "./flat";
import { IrFunction } from "./function";
import type { Instruction, Value } from "./model";

export interface InsertedCopy {
  readonly before: Instruction;
  readonly to: Value;
  readonly from: Value;
  readonly onStack?: "to" | "from";
}

export interface Splice {
  /** By their instructions, and before one in the order in which they run. */
  readonly copies: readonly InsertedCopy[];
  /** For each new value, the value whose class it takes. */
  readonly standIns: readonly Value[];
  /** They replace the function's own. */
  readonly parameters: Int32Array;
  readonly edgeArguments: Int32Array;
}

/** How many of the copies come before an instruction, those just before it included. */
export function copiesUpTo(copies: readonly InsertedCopy[], instruction: Instruction): number {
  return countLeading(copies.length, (index) => copies[index].before <= instruction);
}

/** `items` with `width` more for each copy. */
function widened(
  items: Int32Array,
  copies: readonly InsertedCopy[],
  width: number,
  placeOf: (copy: InsertedCopy) => number,
  itemsOf: (copy: InsertedCopy) => number[],
): Int32Array {
  const result = new Int32Array(items.length + width * copies.length);
  let done = 0;
  for (let index = 0; index < copies.length; index++) {
    const place = placeOf(copies[index]);
    result.set(items.subarray(done, place), done + width * index);
    result.set(itemsOf(copies[index]), place + width * index);
    done = place;
  }
  result.set(items.subarray(done), done + width * copies.length);
  return result;
}

function formsOf({ onStack }: InsertedCopy): number[] {
  return [WRITES | (onStack === "to" ? ON_STACK : 0), READS | (onStack === "from" ? ON_STACK : 0)];
}

/** The result has no source lines, as errors are restated for the original. */
export function splice(
  fn: IrFunction,
  { copies, standIns, parameters, edgeArguments }: Splice,
): IrFunction {
  const { flat } = fn;
  const { tables } = flat;
  const starts = flat.operandStart;
  const operandStart = new Int32Array(starts.length + copies.length);
  for (let instruction = 0, next = 0; instruction < starts.length; instruction++) {
    for (; next < copies.length && copies[next].before === instruction; next++) {
      operandStart[instruction + next] = starts[instruction] + 2 * next;
    }
    operandStart[instruction + next] = starts[instruction] + 2 * next;
  }
  const valueClass = new Int32Array(fn.valueCount + standIns.length);
  valueClass.set(flat.valueClass);
  valueClass.set(
    standIns.map((value) => flat.valueClass[value]),
    fn.valueCount,
  );

  const atInstruction = ({ before }: InsertedCopy): number => before;
  const atOperands = ({ before }: InsertedCopy): number => starts[before];
  const spliced = {
    ...flat,
    firstInstruction: flat.firstInstruction.map((first) => first + copiesUpTo(copies, first - 1)),
    terminator: flat.terminator.map((last) => last + copiesUpTo(copies, last)),
    parameters,
    edgeArguments,
    instructionFacts: widened(flat.instructionFacts, copies, 1, atInstruction, () => [
      COPY | INSERTED | VANISHES,
    ]),
    operandStart,
    operandValue: widened(flat.operandValue, copies, 2, atOperands, ({ to, from }) => [to, from]),
    operandForm: widened(flat.operandForm, copies, 2, atOperands, formsOf),
    valueClass,
  };
  const opcodes = [...tables.opcodes, "copy"];
  const instructionOpcode = widened(tables.instructionOpcode, copies, 1, atInstruction, () => [
    tables.opcodes.length,
  ]);
  return new IrFunction(
    fn.name,
    fn.reserved,
    packSections(spliced, { ...tables, opcodes, instructionOpcode, lines: [] }),
  );
}
