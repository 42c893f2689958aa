// Hands a function and its banks to the kernels, and turns their failures into errors.

import { SUCCESS, WRONG_BANK } from "../../assembly/encoding";
import type { ControlFlow } from "../analysis/control-flow";
import type { BoundBank } from "../ir/bind";
import { instructionError } from "../ir/describe";
import type { IrFunction } from "../ir/function";
import type { Backend } from "./backend";

export function loadFunction(backend: Backend, fn: IrFunction, flow: ControlFlow): void {
  backend.beginFunction(fn.flat.words);
  backend.kernels.loadControlFlow(
    backend.ints(flow.search.order),
    backend.ints(flow.search.rank),
    backend.ints(flow.loops.header),
    backend.ints(flow.loops.enclosing),
    backend.ints(flow.loops.depth),
    backend.floats(flow.probability),
    backend.floats(flow.frequency),
  );
}

/** Loads a bank and solves its liveness. */
export function analyzeBank(backend: Backend, fn: IrFunction, bound: BoundBank): void {
  backend.kernels.loadBank(
    bound.offered,
    bound.bank.calleeSaved,
    backend.ints(bound.classRegisters),
    backend.ints(bound.constraintRegisters),
    backend.ints(bound.constraintIsFixed),
    backend.ints(bound.clobberRegisters),
  );
  expectSuccess(backend, fn, backend.kernels.analyzeBank());
}

export function expectSuccess(backend: Backend, fn: IrFunction, status: number): void {
  if (status === SUCCESS) return;
  const instruction = backend.kernels.instructionAtFault();
  if (status === WRONG_BANK) {
    const cause = "an operand is constrained or tied to registers that cannot hold its value";
    throw instructionError("invalid-function", fn, instruction, cause);
  }
  const cause = "its operands need more registers than are on offer, or the same one at once";
  throw instructionError("unsatisfiable", fn, instruction, cause);
}
