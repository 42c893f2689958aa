// Restates the allocation of an isolated function for the original: inserted copies become edits.

import { TreeallocError } from "../errors";
import { type Allocation, type Edit, type Location, sameLocation } from "../ir/allocation";
import { instructionError } from "../ir/describe";
import { checkHandle, type IrFunction } from "../ir/function";
import type { Instruction, Value, ValueOperand } from "../ir/model";
import type { Isolated } from "./isolate";

function editForCopy(to: Location, from: Location, value: Value, size: number): Edit {
  if (to.kind === "slot" && from.kind === "register") {
    return { kind: "store", from: from.register, slot: to.slot, size, value };
  }
  const { register } = to as Location & { kind: "register" };
  return from.kind === "slot"
    ? { kind: "load", slot: from.slot, to: register, size, value }
    : { kind: "move", from: from.register, to: register, size, value };
}

export function rejoin(
  isolated: Isolated,
  inner: Allocation,
  sizeOf: (value: Value) => number,
): Allocation {
  const { instructionFor, originalValue } = isolated;
  const originalInstruction = new Map(instructionFor.map((moved, original) => [moved, original]));
  const statistics = { ...inner.statistics };

  const copyEdits = new Map<Instruction, Edit>();
  for (let copy = 0; copy < isolated.fn.instructionCount; copy++) {
    if (originalInstruction.has(copy)) continue;
    const to = inner.location(copy, 0) as Location;
    const from = inner.location(copy, 1) as Location;
    if (sameLocation(to, from)) continue;
    const value = (isolated.fn.instruction(copy).operands[1] as ValueOperand).value as Value;
    const edit = editForCopy(to, from, value, sizeOf(originalValue[value]));
    copyEdits.set(copy, edit);
    statistics.copies--;
    if (edit.kind === "move") statistics.moves++;
    else statistics.stackOperands--;
    if (edit.kind === "load") statistics.loads++;
    if (edit.kind === "store") statistics.stores++;
  }

  function restate(edit: Edit): Edit {
    const value = edit.value === undefined ? undefined : originalValue[edit.value];
    if (edit.kind !== "recompute") return { ...edit, value };
    return {
      ...edit,
      value,
      instruction: originalInstruction.get(edit.instruction) as Instruction,
    };
  }
  function moved(instruction: Instruction): Instruction {
    checkHandle(instruction, instructionFor.length, "instruction");
    return instructionFor[instruction];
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
  const { instruction } = error.position;
  const original = isolated.instructionFor.findIndex((moved) => moved >= instruction);
  return instructionError(
    error.code,
    fn,
    original,
    error.message.slice(error.message.lastIndexOf("): ") + 3),
  );
}
