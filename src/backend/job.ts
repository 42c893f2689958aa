// Hands a function and its banks to the kernels, and turns their failures into errors.

import { SEARCH_TOO_LONG, SUCCESS, WRONG_BANK } from "../../assembly/encoding";
import { ControlFlow } from "../analysis/control-flow";
import { bindFunction, type Binding } from "../ir/bind";
import { instructionError } from "../ir/describe";
import type { IrFunction } from "../ir/function";
import { scratch } from "../support/arena";
import type { Bank, BankedMachine } from "../targets/banks";
import type { Backend } from "./backend";

/** A function that is loaded into a backend. It ends when the next one begins. */
export interface Job {
  readonly fn: IrFunction;
  readonly binding: Binding;
  readonly flow: ControlFlow;
  readonly backend: Backend;
}

export function beginJob(fn: IrFunction, target: BankedMachine, backend: Backend): Job {
  scratch.reset();
  const binding = bindFunction(fn, target);
  backend.beginFunction(fn.flat.words, fn.flat.tables.edgeWeights, binding.tables);
  return { fn, binding, flow: new ControlFlow(backend, fn.blockCount), backend };
}

/** Loads a bank and solves its liveness. With `joins`, equal values first become one. */
export function analyzeBank(
  backend: Backend,
  fn: IrFunction,
  { index, registers, offered, calleeSaved, reserved }: Bank,
  joins = false,
): void {
  expectSuccess(
    backend,
    fn,
    backend.kernels.analyzeBank(
      index,
      registers.length,
      offered,
      calleeSaved,
      reserved,
      joins ? 1 : 0,
    ),
  );
}

export function expectSuccess(backend: Backend, fn: IrFunction, status: number): void {
  if (status === SUCCESS) return;
  const instruction = backend.kernels.instructionAtFault();
  if (status === WRONG_BANK) {
    const cause = "an operand is constrained or tied to registers that cannot hold its value";
    throw instructionError("invalid-function", fn, instruction, cause);
  }
  if (status === SEARCH_TOO_LONG) {
    const cause = "its constraints are too tangled to search; fix some operands to registers";
    throw instructionError("too-large", fn, instruction, cause);
  }
  const cause = "its operands need more registers than are on offer, or the same one at once";
  throw instructionError("unsatisfiable", fn, instruction, cause);
}
