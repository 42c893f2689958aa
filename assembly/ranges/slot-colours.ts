// Stack-slot colouring: values with a piece in memory share a slot unless they interfere. Spill
// coalescing first joins those that are copied to one another, which makes the copy needless.

import { fillRange, Ints, newInts, newNones } from "kernel-platform";
import { mentionStart, mentionValue } from "../model/code";
import { recomputeWith } from "../analysis/constants";
import { BIAS_NONE, NONE } from "../encoding";
import { edgeFrequency, frequency } from "../analysis/flow/frequencies";
import {
  argumentFor,
  edgeTarget,
  parameters,
  parameterStart,
  valueClass,
  valueCount,
} from "../model/function";
import { addAffinity, beginAffinities } from "../graph/affinities";
import { coalesceAffinities } from "../graph/coalesce";
import { adjacencyFromMatrix, beginGraph, colour, leader, usable } from "../graph/graph";
import { clearMatrix } from "../graph/matrix";
import { beginSelection, tryColouring } from "../graph/select";
import { blockOf, copies } from "../model/owners";
import { beginSlotColours, MEMORY, slotColour } from "../placement/placement";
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
  fillRange(usable, 0, nodes, -1);
  adjacencyFromMatrix();
  if (coalesces) coalesceSpills(nodeOfValue);
  beginSelection(BIAS_NONE);
  for (let value = 0; value < valueCount; value++) {
    if (nodeOfValue[value] == NONE) continue;
    tryColouring(leader[nodeOfValue[value]]);
    slotColour[value] = colour[nodeOfValue[value]];
  }
}
