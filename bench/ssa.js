// A function in the form that regalloc2 and linearscan demand: SSA with block parameters, no
// critical edges, no copies, and no physical register that lives between instructions.
// Where the form cannot say a constraint, it is dropped, which is in the peer's favour.

/** Blocks in reverse postorder behind a new entry, with a block on each edge that may need code. */
function splitEdges(fn, frequency) {
  const blocks = new Map();
  const postorder = [];
  const visit = (id) => {
    const { first, terminator, edges, parameters } = fn.block(id);
    const instructions = Array.from({ length: terminator - first + 1 }, (_, offset) =>
      fn.instruction(first + offset),
    );
    blocks.set(id, {
      instructions,
      parameters,
      edges,
      frequency: frequency.blocks[id],
      successors: [],
      predecessors: [],
    });
    return { id, next: 0 };
  };
  for (const path = [visit(0)]; path.length > 0;) {
    const top = path.at(-1);
    const edge = blocks.get(top.id).edges[top.next++];
    if (edge === undefined) postorder.push(blocks.get(path.pop().id));
    else if (!blocks.has(fn.edge(edge).target)) path.push(visit(fn.edge(edge).target));
  }

  const incoming = new Map([[0, 1]]);
  for (const { edges } of postorder) {
    for (const { target } of edges.map((edge) => fn.edge(edge)))
      incoming.set(target, (incoming.get(target) ?? 0) + 1);
  }
  const bare = (runs) => ({
    instructions: [{ operands: [] }],
    frequency: runs,
    successors: [],
    predecessors: [],
  });
  const link = (from, to) => from.successors.push(to) && to.predecessors.push(from);
  const order = [bare(1)];
  link(order[0], blocks.get(0));
  for (const block of postorder.reverse()) {
    order.push(block);
    for (const edge of block.edges) {
      const { target, arguments: passed } = fn.edge(edge);
      if (passed.length > 0) throw new Error("block arguments are not converted");
      const isPlainJump =
        block.edges.length === 1 && block.instructions.at(-1).operands.length === 0;
      const middle =
        isPlainJump || incoming.get(target) === 1 ? block : bare(frequency.edges[edge]);
      if (middle !== block) order.push(middle);
      if (middle !== block) link(block, middle);
      link(middle, blocks.get(target));
    }
  }
  return order;
}

const named = ({ operands }) => operands.filter(({ role }) => role !== "literal");

function findLiveIns(order) {
  const pending = [];
  for (const block of order) {
    block.liveIn = new Set();
    block.defined = new Set();
    for (const operands of block.instructions.map(named)) {
      for (const { role, value } of operands)
        if (role !== "def" && !block.defined.has(value)) pending.push([block, value]);
      for (const { role, value } of operands) if (role !== "use") block.defined.add(value);
    }
  }
  while (pending.length > 0) {
    const [block, value] = pending.pop();
    if (block.liveIn.has(value)) continue;
    block.liveIn.add(value);
    for (const predecessor of block.predecessors)
      if (!predecessor.defined.has(value)) pending.push([predecessor, value]);
  }
}

/** Operands become `{ name, isDefinition, fixed, reuses, isAnywhere, isEarly }`; `kinds` has each name's register kind. */
export function toSsa(fn, frequency, kindOf) {
  const order = splitEdges(fn, frequency);
  findLiveIns(order);
  const kinds = [];
  const fresh = (value) => kinds.push(kindOf(value)) - 1;
  const fixedOf = ({ value, fixed }) => (typeof value === "string" ? value : fixed);

  for (const block of order) {
    const isJoin = block.predecessors.length > 1;
    const current = new Map(
      [...block.liveIn].map((value) => [
        value,
        isJoin ? fresh(value) : block.predecessors[0]?.current.get(value),
      ]),
    );
    block.phis = isJoin ? [...current] : [];
    block.code = [];
    if (block === order[0]) {
      const operands = [...block.liveIn].map((value) => ({
        name: current.set(value, fresh(value)).get(value),
        isDefinition: true,
        fixed: fixedOf({ value }),
        isAnywhere: true,
      }));
      block.code.push({ operands });
    }
    for (const instruction of block.instructions) {
      const operands = named(instruction);
      if (instruction.copy && kindOf(operands[0].value) === kindOf(operands[1].value)) {
        current.set(operands[0].value, current.get(operands[1].value));
        continue;
      }
      const inputs = operands.filter(({ role }) => role !== "def");
      const foldable = inputs.findLast(({ role, place }) => role === "use" && place === "any");
      const uses = inputs.map((operand) => ({
        name: current.get(operand.value),
        fixed: fixedOf(operand),
        isAnywhere: operand === foldable,
      }));
      const results = operands
        .filter(({ role }) => role !== "use")
        .map((operand) => ({
          name: current.set(operand.value, fresh(operand.value)).get(operand.value),
          isDefinition: true,
          fixed: fixedOf(operand),
          reuses:
            operand.role === "modify" && !fixedOf(operand) ? inputs.indexOf(operand) : undefined,
          isEarly: operand.early && operand.role === "def",
        }));
      block.code.push({
        operands: [...uses, ...results],
        call: instruction.call,
        clobbers: instruction.clobbers,
      });
    }
    block.current = current;
  }
  removeTrivialPhis(order, kinds.length);
  return { blocks: order, kinds };
}

/** Leaves each block with `parameters`, and each that jumps to a join with `passes`. */
function removeTrivialPhis(order, nameCount) {
  const replacement = Int32Array.from({ length: nameCount }, (_, name) => name);
  const find = (name) => {
    while (replacement[name] !== name) name = replacement[name] = replacement[replacement[name]];
    return name;
  };
  for (let changed = true; changed;) {
    changed = false;
    for (const block of order) {
      block.phis = block.phis.filter(([value, name]) => {
        const inputs = new Set(block.predecessors.map(({ current }) => find(current.get(value))));
        inputs.delete(name);
        if (inputs.size !== 1) return true;
        [replacement[name]] = inputs;
        changed = true;
        return false;
      });
    }
  }
  for (const block of order) {
    block.parameters = block.phis.map(([, name]) => name);
    block.passes =
      block.successors.length === 1
        ? block.successors[0].phis.map(([value]) => find(block.current.get(value)))
        : [];
    for (const { operands } of block.code)
      for (const operand of operands) operand.name = find(operand.name);
  }
}
