import * as encoding from "../../assembly/encoding";
import type { Backend } from "../backend/backend";

/** An allocator's decisions for one bank. assembly/placement.ts and report.ts define the arrays. */
export interface Placement {
  readonly extents: Int32Array;
  readonly transfers: Int32Array;
  readonly groups: Int32Array;
  readonly openEdges: Int32Array;
  readonly states: Int32Array;
  readonly entryState: Int32Array;
  readonly exitState: Int32Array;
  readonly parameterIsLive: Int32Array;
  readonly recomputeWith: Int32Array;
  readonly stackValues: Int32Array;
  readonly leavingDefinitions: Int32Array;
  readonly registersHoldingValues: number;
  readonly registersWritten: number;
  readonly copies: number;
  readonly expectedCopies: number;
  readonly expectedStackAccesses: number;
}

export function readOutput(backend: Backend, which: number): Int32Array {
  return backend.read(backend.kernels.output(which));
}

export function readPlacement(backend: Backend): Placement {
  const { kernels } = backend;
  return {
    // This one is computed on demand and may grow the memory, so it comes before the other views.
    extents: readOutput(backend, encoding.OUTPUT_EXTENTS),
    transfers: readOutput(backend, encoding.OUTPUT_TRANSFERS),
    groups: readOutput(backend, encoding.OUTPUT_GROUPS),
    openEdges: readOutput(backend, encoding.OUTPUT_OPEN_EDGES),
    states: readOutput(backend, encoding.OUTPUT_STATES),
    entryState: readOutput(backend, encoding.OUTPUT_ENTRY_STATES),
    exitState: readOutput(backend, encoding.OUTPUT_EXIT_STATES),
    parameterIsLive: readOutput(backend, encoding.OUTPUT_LIVE_PARAMETERS),
    recomputeWith: readOutput(backend, encoding.OUTPUT_RECOMPUTE_WITH),
    stackValues: readOutput(backend, encoding.OUTPUT_STACK_VALUES),
    leavingDefinitions: readOutput(backend, encoding.OUTPUT_LEAVING_DEFINITIONS),
    registersHoldingValues: kernels.registersHoldingValues(),
    registersWritten: kernels.registersWritten(),
    copies: kernels.copiesLeft(),
    expectedCopies: kernels.expectedCopies(),
    expectedStackAccesses: kernels.expectedStackAccesses(),
  };
}
