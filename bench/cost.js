// Frequency-weighted loads, stores and moves, worked out apart from the library so that a peer's
// result and ours are weighed alike.

const SWEEPS = 300;

/** From the function's weights; without them, a backward edge is taken nine times in ten. */
export function frequenciesOf(fn) {
  const edges = Array.from({ length: fn.edgeCount }, (_, edge) => fn.edge(edge));
  const weights = edges.map(({ weight, source, target }) => weight ?? (target <= source ? 9 : 1));
  const outgoing = Array.from({ length: fn.blockCount }, (_, block) => fn.block(block).edges);
  const chance = edges.map(
    ({ source }, edge) =>
      weights[edge] / (outgoing[source].reduce((sum, each) => sum + weights[each], 0) || 1),
  );
  const blocks = new Float64Array(fn.blockCount);
  const arriving = new Float64Array(fn.blockCount);
  arriving[0] = 1;
  // Pushes the flow along until it has left, going round a short loop before moving on from it.
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let block = 0; block < fn.blockCount; block++) {
      const flow = arriving[block];
      if (flow < 1e-9) continue;
      arriving[block] = 0;
      blocks[block] += flow;
      let back = block;
      for (const edge of outgoing[block]) {
        arriving[edges[edge].target] += flow * chance[edge];
        if (
          edges[edge].target <= block &&
          block - edges[edge].target < 8 &&
          flow * chance[edge] > 1e-3
        )
          back = Math.min(back, edges[edge].target - 1);
      }
      if (blocks[block] < 1e4) block = back;
    }
  }
  return { blocks, edges: edges.map(({ source }, edge) => blocks[source] * chance[edge]) };
}

/** Each edit counts once, as does each operand in a slot, and each copy that is left. */
export function weightedCost(fn, allocation, frequency) {
  let cost = 0;
  for (let block = 0; block < fn.blockCount; block++) {
    const { first, terminator, edges } = fn.block(block);
    for (let instruction = first; instruction <= terminator; instruction++) {
      const { operands, copy } = fn.instruction(instruction);
      const locations = operands.map((_, index) => allocation.location(instruction, index));
      const accesses = operands.reduce(
        (sum, { role }, index) =>
          sum + (locations[index]?.kind === "slot" ? 1 + (role === "modify") : 0),
        0,
      );
      const isMove = copy && accesses === 0 && locations[0].register !== locations[1].register;
      cost +=
        frequency.blocks[block] *
        (allocation.editsBefore(instruction).length + accesses + (isMove ? 1 : 0));
    }
    for (const edge of edges) cost += frequency.edges[edge] * allocation.editsOn(edge).length;
  }
  return cost;
}
