// The trees that an allocator forms, and the frequencies that it forms them by, for display.

import { NONE } from "../../assembly/encoding";
import { beginJob } from "../backend/job";
import { jsBackend } from "../backend/js";
import type { IrFunction } from "../ir/function";
import { bankMachine } from "../targets/banks";
import type { Machine } from "../targets/machine";
import { type Forest, formForest } from "./forest";
import type { TreeKind } from "./formation";

export interface InspectedFlow {
  readonly parents?: Forest;
  /** Expected executions in one call, by block and by edge. */
  readonly frequency: Float64Array;
  readonly edgeFrequency: Float64Array;
}

/** The arrays are copies, so they outlive the next allocation. */
export function inspectFlow(
  fn: IrFunction,
  machine: Machine,
  trees: TreeKind | Forest | undefined,
): InspectedFlow {
  const { flow } = beginJob(fn, bankMachine(machine), jsBackend);
  const parent = trees === undefined ? undefined : formForest(fn.flat, flow, trees).parent;
  return {
    parents: parent && Array.from(parent, (block) => (block === NONE ? null : block)),
    frequency: flow.frequency.slice(0, fn.blockCount),
    edgeFrequency: flow.edgeFrequency.slice(0, fn.edgeCount),
  };
}
