import { invalidOption } from "../errors";
import type { Assignment } from "../ir/allocation";
import { validateForAllocation } from "../ir/bind";
import type { IrFunction } from "../ir/function";
import type { Machine } from "../targets/machine";
import { checkConstraints } from "./constraints";
import { checkDataflow } from "./dataflow";
import { prepareSubject } from "./subject";

/**
 * Proves that an assignment meets every constraint, and that every operand reads the right value on
 * every path. It shares no analysis with the allocators. Otherwise it throws an error with the code
 * `wrong-allocation`, which names the instruction and the value.
 */
export function check(fn: IrFunction, machine: Machine, assignment: Assignment): void {
  if (typeof (assignment as Partial<Assignment> | undefined)?.location !== "function") {
    throw invalidOption("check takes a function, its machine and an assignment");
  }
  const subject = prepareSubject({ fn, assignment }, machine, "check takes");
  validateForAllocation(subject.fn, subject.machine);
  checkConstraints(subject);
  checkDataflow(subject);
}
