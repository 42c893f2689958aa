// Restates the allocation of an isolated function for the original: inserted copies become edits.

import { TreeallocError } from "../errors";
import { type Allocation, type Edit, type ValueLocation, sameLocation } from "../ir/allocation";
import { instructionError } from "../ir/describe";
import { checkHandle, type IrFunction } from "../ir/function";
import type { Instruction, Value } from "../ir/model";
import { copiesUpTo, type InsertedCopy } from "../ir/splice";
import { countLeading } from "../support/bisect";
import type { Isolated } from "./isolate";

function editForCopy(to: ValueLocation, from: ValueLocation, value: Value, size: number): Edit {
  if (to.kind === "slot" && from.kind === "register") {
    return { kind: "store", from: from.register, slot: to.slot, size, value };
  }
  const { register } = to as ValueLocation & { kind: "register" };
  return from.kind === "slot"
    ? { kind: "load", slot: from.slot, to: register, size, value }
    : { kind: "move", from: from.register, to: register, size, value };
}

/** The original instruction that one of the isolated function is, or that it is a copy before. */
function originalOf(copies: readonly InsertedCopy[], instruction: Instruction): Instruction {
  return (
    instruction - countLeading(copies.length, (index) => copies[index].before + index < instruction)
  );
}

export function rejoin(
  fn: IrFunction,
  { copies, standIns }: Isolated,
  inner: Allocation,
  sizeOf: (value: Value) => number,
): Allocation {
  const originalValue = (value: Value): Value =>
    value < fn.valueCount ? value : standIns[value - fn.valueCount];
  const statistics = { ...inner.statistics };

  const copyEdits = new Map<Instruction, Edit>();
  for (let index = 0; index < copies.length; index++) {
    const { before, from: value } = copies[index];
    const to = inner.location(before + index, 0);
    const from = inner.location(before + index, 1) as ValueLocation;
    if (!to || sameLocation(to, from)) continue;
    const edit = editForCopy(to, from, value, sizeOf(originalValue(value)));
    copyEdits.set(before + index, edit);
    statistics.copies--;
    if (edit.kind === "move") statistics.moves++;
    else statistics.stackOperands--;
    if (edit.kind === "load") statistics.loads++;
    if (edit.kind === "store") statistics.stores++;
  }

  function restate(edit: Edit): Edit {
    const value = edit.value === undefined ? undefined : originalValue(edit.value);
    if (edit.kind !== "recompute") return { ...edit, value };
    return {
      ...edit,
      value,
      instruction: originalOf(copies, edit.instruction),
    };
  }
  function moved(instruction: Instruction): Instruction {
    checkHandle(instruction, fn.instructionCount, "instruction");
    return instruction + copiesUpTo(copies, instruction);
  }
  function editsBefore(instruction: Instruction): Edit[] {
    const last = moved(instruction);
    const edits = [];
    for (let each = instruction === 0 ? 0 : moved(instruction - 1) + 1; each <= last; each++) {
      edits.push(...inner.editsBefore(each));
      const copy = copyEdits.get(each);
      if (copy) edits.push(copy);
    }
    return edits.map(restate);
  }

  return {
    location: (instruction, operand) => inner.location(moved(instruction), operand),
    parameterLocation: (index) => inner.parameterLocation(index),
    editsBefore,
    editsOn: (edge) => inner.editsOn(edge).map(restate),
    frame: inner.frame,
    calleeSaved: inner.calleeSaved,
    statistics,
    backend: inner.backend,
  };
}

/** An error at an instruction of the isolated function, moved to the original's. */
export function restateError(error: unknown, fn: IrFunction, isolated: Isolated): unknown {
  if (!(error instanceof TreeallocError) || error.position.instruction === undefined) return error;
  const original = originalOf(isolated.copies, error.position.instruction);
  return instructionError(
    error.code,
    fn,
    original,
    error.message.slice(error.message.lastIndexOf("): ") + 3),
  );
}
