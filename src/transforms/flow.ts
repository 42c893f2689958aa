import { ControlFlow } from "../analysis/control-flow";
import { jsBackend } from "../backend/js";
import type { IrFunction } from "../ir/function";
import { scratch } from "../support/arena";

/** The analyses that allocators use, copied out of the backend. assembly/analysis/flow/ defines them. */
export interface Flow {
  readonly order: Int32Array;
  readonly loopHeader: Int32Array;
  readonly enclosingLoop: Int32Array;
  readonly frequency: Float64Array;
}

export function analyzeFlow({ flat }: IrFunction): Flow {
  scratch.reset();
  jsBackend.beginFunction(flat.words, flat.tables.edgeWeights, []);
  const flow = new ControlFlow(jsBackend, flat.terminator.length);
  return {
    order: flow.order.slice(),
    loopHeader: flow.loopHeader.slice(),
    enclosingLoop: flow.enclosingLoop.slice(),
    frequency: flow.frequency.slice(),
  };
}
