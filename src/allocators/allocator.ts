import type { ControlFlow } from "../analysis/control-flow";
import type { Backend } from "../backend/backend";
import type { BoundBank } from "../ir/bind";
import type { IrFunction } from "../ir/function";

/** A function that is loaded into a backend. */
export interface Job {
  readonly fn: IrFunction;
  readonly flow: ControlFlow;
  readonly backend: Backend;
}

/**
 * An allocator prepares for a function, and then places one bank at a time, after that bank's
 * liveness is solved. It leaves the placement in the backend, for the rewriter.
 */
export type Allocator = (job: Job) => (bank: BoundBank) => void;
