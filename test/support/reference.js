// Analyses by their definitions, slow and plain, to hold the real ones against.

export function blocksOf(fn) {
  return Array.from({ length: fn.blockCount }, (_, block) => block);
}

export function successorsOf(fn, block) {
  return fn.block(block).edges.map((edge) => fn.edge(edge).target);
}

export function reachable(fn, avoiding = -1) {
  const reached = new Set(avoiding === 0 ? [] : [0]);
  for (const block of reached) {
    for (const next of successorsOf(fn, block)) if (next !== avoiding) reached.add(next);
  }
  return reached;
}

/** Walks a block backward, shows `visit` each set of values that need registers at once, and returns its live-ins. */
function walkBlock(fn, block, liveIn, visit) {
  const { first, terminator, edges, parameters } = fn.block(block);
  const live = new Set(
    edges.flatMap((edge) => [...liveIn[fn.edge(edge).target], ...fn.edge(edge).arguments]),
  );
  for (let instruction = terminator; instruction >= first; instruction--) {
    const operands = fn
      .instruction(instruction)
      .operands.filter(({ value }) => typeof value === "number");
    const written = operands.filter(({ role }) => role !== "use").map(({ value }) => value);
    visit(new Set([...live, ...written]));
    for (const value of written) live.delete(value);
    for (const { role, value } of operands) if (role !== "def") live.add(value);
    visit(live);
  }
  for (const parameter of parameters) live.delete(parameter);
  return live;
}

/** For functions with no exception edge and no write to a view. */
export function liveIns(fn) {
  const liveIn = blocksOf(fn).map(() => new Set());
  for (let changed = true; changed;) {
    changed = false;
    for (const block of blocksOf(fn).reverse()) {
      const live = walkBlock(fn, block, liveIn, () => {});
      changed ||= live.size !== liveIn[block].size;
      liveIn[block] = live;
    }
  }
  return liveIn;
}

export function peakPressure(fn) {
  const liveIn = liveIns(fn);
  let peak = 0;
  for (const block of blocksOf(fn))
    walkBlock(fn, block, liveIn, ({ size }) => (peak = Math.max(peak, size)));
  return peak;
}

export function edgesOf(fn) {
  return Array.from({ length: fn.edgeCount }, (_, edge) => fn.edge(edge));
}

/** By block: the blocks without which it cannot be reached. An unreachable block has none. */
export function dominatorSets(fn) {
  const blocks = blocksOf(fn);
  const reached = reachable(fn);
  const without = blocks.map((block) => reachable(fn, block));
  return blocks.map((block) =>
    reached.has(block) ? blocks.filter((other) => !without[other].has(block)) : [],
  );
}

/** By header: the blocks that reach one of its back edges without passing through it. */
export function naturalLoops(fn) {
  const dominators = dominatorSets(fn);
  const edges = edgesOf(fn);
  const loops = new Map();
  for (const { source, target: header } of edges) {
    if (!dominators[source].includes(header)) continue;
    const body = new Set([header, source, ...(loops.get(header) ?? [])]);
    for (const member of body) {
      if (member === header) continue;
      for (const edge of edges) if (edge.target === member) body.add(edge.source);
    }
    loops.set(header, body);
  }
  return loops;
}

/** Of the loops that `naturalLoops` gives. Outside them all, the header is -1. */
export function innermostLoop(loops, block) {
  const around = [...loops].filter(([, body]) => body.has(block));
  around.sort(([, one], [, other]) => one.size - other.size);
  return { header: around[0]?.[0] ?? -1, depth: around.length };
}

/** The expected runs of each block, by Gauss-Jordan elimination. Every edge needs a weight. */
export function expectedRuns(fn) {
  const blocks = blocksOf(fn);
  const rows = blocks.map((row) => [...blocks.map((column) => +(row === column)), +(row === 0)]);
  for (const { source, target, weight } of edgesOf(fn)) {
    const total = fn.block(source).edges.reduce((sum, edge) => sum + fn.edge(edge).weight, 0);
    rows[target][source] -= weight / total;
  }
  for (const pivot of blocks) {
    for (const row of blocks.filter((each) => each !== pivot)) {
      const factor = rows[row][pivot] / rows[pivot][pivot];
      rows[row] = rows[row].map((entry, column) => entry - factor * rows[pivot][column]);
    }
  }
  return blocks.map((block) => rows[block].at(-1) / rows[block][block]);
}
