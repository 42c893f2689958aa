// Stack-slot colouring: values with a piece in memory share a slot unless they interfere. Spill
// coalescing first joins those that are copied to one another, which makes the copy needless.

import { Ints, newInts, newNones } from "kernel-platform";
import { edgeFrequency, frequency, recomputeWith } from "../analysis";
import { BIAS_NONE, NONE } from "../encoding";
import {
  addAffinity,
  adjacencyFromMatrix,
  beginAffinities,
  beginGraph,
  beginSelection,
  clearMatrix,
  coalesceAffinities,
  colour,
  leader,
  setUsable,
  tryColouring,
} from "../graph";
import {
  argumentFor,
  blockOf,
  copies,
  edgeTarget,
  mentionStart,
  mentionValue,
  parameters,
  parameterStart,
  valueClass,
  valueCount,
} from "../model";
import { beginSlotColours, colourSlot, MEMORY } from "../placement";
import { findInterferences } from "./interference";
import { pieceCount, pieceValue } from "./pieces";
import { label } from "./ranges";

function attractSlots(nodeOfValue: Ints, first: i32, second: i32, weight: f64): void {
  if (nodeOfValue[first] == NONE || nodeOfValue[second] == NONE) return;
  if (valueClass[first] == valueClass[second])
    addAffinity(nodeOfValue[first], nodeOfValue[second], weight);
}

function coalesceSpills(nodeOfValue: Ints): void {
  for (let index = 0; index < copies.length; index++) {
    const first = mentionStart[copies[index]];
    if (mentionStart[copies[index] + 1] != first + 2) continue;
    attractSlots(
      nodeOfValue,
      mentionValue[first],
      mentionValue[first + 1],
      frequency[blockOf[copies[index]]],
    );
  }
  for (let edge = 0; edge < edgeTarget.length; edge++) {
    const target = edgeTarget[edge];
    for (let index = parameterStart[target]; index < parameterStart[target + 1]; index++) {
      attractSlots(nodeOfValue, parameters[index], argumentFor(edge, index), edgeFrequency[edge]);
    }
  }
  coalesceAffinities(false);
}

/** This replaces the graph, so the registers must have been read from it. */
export function colourSlots(coalesces: bool, firstPrivateValue: i32): void {
  const nodeOfValue = newNones(valueCount);
  let nodes = 0;
  for (let piece = 0; piece < pieceCount; piece++) {
    const value = pieceValue[piece];
    if (value == NONE || value >= firstPrivateValue || label[piece] != MEMORY) continue;
    if (nodeOfValue[value] == NONE && recomputeWith[value] == NONE) nodeOfValue[value] = nodes++;
  }
  beginSlotColours();
  if (nodes == 0) return;

  const nodeOfPiece = newNones(pieceCount);
  for (let piece = 0; piece < pieceCount; piece++) {
    if (pieceValue[piece] != NONE) nodeOfPiece[piece] = nodeOfValue[pieceValue[piece]];
  }
  beginGraph(nodes, false);
  beginAffinities();
  clearMatrix(nodes);
  findInterferences(nodeOfPiece, newInts(0), true);
  for (let node = 0; node < nodes; node++) setUsable(node, -1);
  adjacencyFromMatrix();
  if (coalesces) coalesceSpills(nodeOfValue);
  beginSelection(BIAS_NONE);
  for (let value = 0; value < valueCount; value++) {
    if (nodeOfValue[value] == NONE) continue;
    tryColouring(leader[nodeOfValue[value]]);
    colourSlot(value, colour[nodeOfValue[value]]);
  }
}
