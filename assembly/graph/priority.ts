import { countBits } from "kernel-platform";
import { Heap } from "../support";
import { area, countDegrees, groupCost, groupUsable, leader, nodeCount } from "./graph";
import { tryColouring } from "./select";

/**
 * Chow and Hennessy's order. Constrained ranges go first, by their savings for each unit of size.
 * The unconstrained ones have fewer neighbours than colours, so they can wait until last.
 */
export function colourByPriority(): void {
  const degrees = countDegrees();
  const heap = new Heap(nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    if (leader[node] != node || degrees[node] < countBits(groupUsable[node])) continue;
    heap.offer(node, -groupCost[node] / (area[node] + 1));
  }
  while (heap.length > 0) tryColouring(heap.take());
  for (let node = 0; node < nodeCount; node++) if (leader[node] == node) tryColouring(node);
}
