// The model lets a value be read before it is defined. In a text that someone typed, a read that
// no definition can reach is nearly always a slip, so the readers look for those.

import { LITERAL, PARTIAL, PHYSICAL, READS } from "../../assembly/encoding";
import type { FlatFunction } from "../ir/flat";
import type { IrFunction } from "../ir/function";
import type { Block, Instruction, Value } from "../ir/model";

export interface UndefinedRead {
  readonly value: Value;
  readonly instruction: Instruction;
}

interface Suspect extends UndefinedRead {
  readonly block: Block;
}

/** Modifying a value counts as a read alone, and writing a view as a definition alone. */
function visitBlock(
  flat: FlatFunction,
  block: Block,
  onDefinition: (value: Value) => void,
  onRead?: (value: Value, instruction: Instruction) => void,
): void {
  const { operandStart, operandForm, operandValue, parameterStart, argumentStart } = flat;
  const last = flat.terminator[block];
  for (let at = parameterStart[block]; at < parameterStart[block + 1]; at++) {
    onDefinition(flat.parameters[at]);
  }
  for (let instruction = flat.firstInstruction[block]; instruction <= last; instruction++) {
    const end = operandStart[instruction + 1];
    for (let at = operandStart[instruction]; at < end; at++) {
      if ((operandForm[at] & (READS | PARTIAL | PHYSICAL)) !== READS) continue;
      onRead?.(operandValue[at], instruction);
    }
    for (let at = operandStart[instruction]; at < end; at++) {
      const form = operandForm[at];
      if (form & (LITERAL | PHYSICAL) || (form & (READS | PARTIAL)) === READS) continue;
      onDefinition(operandValue[at]);
    }
  }
  const end = argumentStart[flat.edgeEnd[block]];
  for (let at = argumentStart[flat.firstEdge[block]]; at < end; at++) {
    onRead?.(flat.edgeArguments[at], last);
  }
}

/** The reads with no definition on the path of a depth-first search, which clears nearly all. */
function findSuspects({ flat, valueCount, blockCount }: IrFunction): Map<Value, Suspect[]> {
  const suspects = new Map<Value, Suspect[]>();
  const definitionsOnPath = new Int32Array(valueCount);
  const isSeen = new Uint8Array(blockCount);
  // The complement of a block stands for leaving it.
  const pending = [0];
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    if (block < 0) visitBlock(flat, ~block, (value) => definitionsOnPath[value]--);
    if (block < 0 || isSeen[block]) continue;
    isSeen[block] = 1;
    const noteRead = (value: Value, instruction: Instruction): void => {
      if (definitionsOnPath[value] > 0) return;
      if (!suspects.has(value)) suspects.set(value, []);
      suspects.get(value)?.push({ value, instruction, block });
    };
    visitBlock(flat, block, (value) => definitionsOnPath[value]++, noteRead);
    pending.push(~block);
    for (let edge = flat.firstEdge[block]; edge < flat.edgeEnd[block]; edge++) {
      pending.push(flat.edgeTarget[edge]);
    }
  }
  return suspects;
}

/** For each value that has one, the first read that can run and that no definition can reach. */
export function findUndefinedReads(fn: IrFunction): UndefinedRead[] {
  const { flat } = fn;
  const suspects = findSuspects(fn);
  if (suspects.size === 0) return [];
  const definedIn = new Map(Array.from(suspects.keys(), (value) => [value, [] as Block[]]));
  for (let block = 0; block < fn.blockCount; block++) {
    visitBlock(flat, block, (value) => definedIn.get(value)?.push(block));
  }

  const reachedBy = new Int32Array(fn.blockCount).fill(-1);
  const found: UndefinedRead[] = [];
  for (const [value, reads] of suspects) {
    const queue = definedIn.get(value) as Block[];
    let next = 0;
    const isReached = (block: Block): boolean => {
      while (reachedBy[block] !== value && next < queue.length) {
        const source = queue[next++];
        for (let edge = flat.firstEdge[source]; edge < flat.edgeEnd[source]; edge++) {
          if (reachedBy[flat.edgeTarget[edge]] !== value) queue.push(flat.edgeTarget[edge]);
          reachedBy[flat.edgeTarget[edge]] = value;
        }
      }
      return reachedBy[block] === value;
    };
    const first = reads.sort(byInstruction).find(({ block }) => !isReached(block));
    if (first) found.push(first);
  }
  return found.sort(byInstruction);
}

function byInstruction(first: UndefinedRead, second: UndefinedRead): number {
  return first.instruction - second.instruction;
}
