// The allocators that work on ranges: pieces, interference and spilling, and the local passes.
// src/allocators/graph/ composes these steps into rounds with those of graph/. Flags are 0 or 1.
//
// Needs: the model's view of a bank, and its analysis. `formRanges` comes first, and each
// `spillRanges` needs the colours of the graph that `buildGraph` made last.
// Leaves: after `placeRanges`, a placement. No table of this folder is seen from outside.

import { newInts } from "kernel-platform";
import { forgetConstants } from "../analysis";
import {
  LOCAL_BACKWARD,
  LOCAL_CONGEALED,
  RECOMPUTE_EXPRESSIONS,
  RECOMPUTE_NOTHING,
  SLOTS_BY_EXTENT,
  SLOTS_COALESCED,
  SUCCESS,
} from "../encoding";
import {
  adjacencyFromMatrix,
  clearMatrix,
  coalesceAffinities,
  nodeCount,
  reserveGraph,
  usable,
} from "../graph";
import { failure, keepOneFoldableOperand } from "../model";
import { beginPlacement } from "../placement";
import { assignHomes, fixHomes } from "./assign-homes";
import { findInterferences, keepUnchangedEdges } from "./interference";
import { allocateBackward } from "./local/backward";
import { allocateForward } from "./local/forward";
import { findLocals, localCount } from "./local/locals";
import { coalesceResultsWithInputs, describeNodes } from "./nodes";
import { cutPieces, estimateBytes } from "./pieces";
import { findTakenRegisters, precolourFixedOperands, settledCount } from "./precolour";
import { beginRanges, label, renumberRanges } from "./ranges";
import { colourSlots } from "./slot-colours";
import { spillUncoloured } from "./spill";

let hasGraph: bool = false;
let recomputesExpressions: bool = false;

export function bytesNeeded(withGraph: i32): f64 {
  return estimateBytes(withGraph != 0);
}

/** Returns SUCCESS or the cause of failure. */
export function formRanges(splitsWebs: i32, recomputes: i32): i32 {
  recomputesExpressions = recomputes == RECOMPUTE_EXPRESSIONS;
  if (recomputes == RECOMPUTE_NOTHING) forgetConstants();
  keepOneFoldableOperand();
  beginPlacement();
  reserveGraph();
  cutPieces();
  beginRanges(splitsWebs != 0);
  precolourFixedOperands();
  hasGraph = false;
  return failure;
}

/** Returns how many variables are local. */
export function chooseLocals(spansSupertraces: i32): i32 {
  findLocals(spansSupertraces != 0);
  return localCount;
}

export function allocateLocals(algorithm: i32): void {
  if (algorithm == LOCAL_BACKWARD) allocateBackward();
  else allocateForward(algorithm == LOCAL_CONGEALED);
}

/** Makes the nodes, and with `withEdges` the edges. Returns how many nodes there are. */
export function buildGraph(withEdges: i32, incrementally: i32): i32 {
  const formerUsable = usable;
  renumberRanges();
  findTakenRegisters();
  describeNodes();
  if (withEdges) clearMatrix(nodeCount);
  const blocks = incrementally && hasGraph ? keepUnchangedEdges(formerUsable) : newInts(0);
  findInterferences(label, blocks, withEdges != 0);
  if (withEdges) adjacencyFromMatrix();
  hasGraph = withEdges != 0;
  return nodeCount;
}

/** The interference kernel alone, on the nodes that `buildGraph` made. */
export function rebuildEdges(): void {
  clearMatrix(nodeCount);
  findInterferences(label, newInts(0), true);
  adjacencyFromMatrix();
}

export function coalesceCopies(conservatively: i32, extended: i32): void {
  coalesceAffinities(conservatively != 0);
  if (extended) coalesceResultsWithInputs();
}

/** Returns how many ranges had no colour, or the negated cause of failure. */
export function spillRanges(method: i32, splitsWebs: i32): i32 {
  const uncoloured = spillUncoloured(method, splitsWebs != 0, hasGraph);
  return failure == SUCCESS ? uncoloured : -failure;
}

/** How many instructions have had all their operands precoloured. */
export function settledInstructions(): i32 {
  return settledCount;
}

/** `slots` is one of the SLOTS_ constants. */
export function placeRanges(removesDeadStores: i32, slots: i32, firstPrivateValue: i32): void {
  fixHomes(removesDeadStores != 0);
  if (slots != SLOTS_BY_EXTENT) colourSlots(slots == SLOTS_COALESCED, firstPrivateValue);
  assignHomes(recomputesExpressions);
}

export { colourIntervals } from "./linear-scan";
