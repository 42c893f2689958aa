// A function in naive SSA form: a block parameter for every live variable at every join.

import { copy, namesValue, Outline, reads, valuesOf, writes } from "./outline.js";

function stepBack(live, instruction) {
  for (const value of valuesOf(instruction, writes)) live.delete(value);
  for (const value of valuesOf(instruction, reads)) live.add(value);
}

/** Gives each block its `liveIn`, and returns the values that are live across a second return. */
function solveLiveness(blocks) {
  const acrossSetjmp = new Set();
  const liveOn = (edge) => [...edge.arguments, ...blocks[edge.target].liveIn];
  for (const block of blocks) block.liveIn = new Set();
  const pending = [...blocks];
  const isPending = new Set(blocks);
  while (pending.length > 0) {
    const block = pending.pop();
    isPending.delete(block);
    const live = new Set(block.edges.flatMap(liveOn));
    stepBack(live, block.code.at(-1));
    // An instruction that throws has written nothing.
    for (const edge of block.edges)
      if (edge.kind === "exception") for (const value of liveOn(edge)) live.add(value);
    for (const instruction of block.code.slice(0, -1).reverse()) {
      if (instruction.returnsTwice) {
        const results = valuesOf(instruction, writes);
        for (const value of live) if (!results.includes(value)) acrossSetjmp.add(value);
      }
      stepBack(live, instruction);
    }
    for (const parameter of block.parameters) live.delete(parameter);
    if (live.size === block.liveIn.size) continue;
    block.liveIn = live;
    for (const source of block.sources) {
      if (!isPending.has(source)) pending.push(source);
      isPending.add(source);
    }
  }
  return acrossSetjmp;
}

/** A tie says all that `modify` does only of a whole value in a register. */
function canTie({ role, place = "register", view, part, early }) {
  return role === "modify" && place === "register" && !view && part === undefined && !early;
}

/** The instructions that replace one. `names` has each variable's value before, and then after. */
function rename(instruction, names, fresh) {
  const before = [];
  const results = new Map();
  const groups = instruction.operands.map((operand) => {
    if (!namesValue(operand)) return [operand];
    const old = names.get(operand.value) ?? operand.value;
    if (!writes(operand)) return [{ ...operand, value: old }];
    const isFirst = !results.has(operand.value);
    if (isFirst) results.set(operand.value, fresh(operand.value));
    const value = results.get(operand.value);
    if (!reads(operand) || value === old) return [{ ...operand, value }];
    if (canTie(operand))
      return [
        { ...operand, role: "def", value },
        { ...operand, role: "use", value: old },
      ];
    const place = (operand.place ?? "register") === "register" ? "register" : "any";
    if (isFirst) before.push(copy(value, old, place));
    return [{ ...operand, value }];
  });
  const positionOf = (index) => groups.slice(0, index).flat().length;
  const operands = groups.flatMap(([first, input], index) => {
    if (input) return [{ ...first, tiedTo: positionOf(index) + 1 }, input];
    return first.tiedTo === undefined ? first : { ...first, tiedTo: positionOf(first.tiedTo) };
  });
  for (const [variable, value] of results) names.set(variable, value);
  return [...before, { ...instruction, operands }];
}

/**
 * Each write makes a new value, and `modify` becomes a tie. Where a tie would be a stricter
 * constraint, a copy is modified instead. Variables that SSA cannot express stay as they are:
 * those that may be read undefined, and those that a second return from `setjmp` may read.
 */
export function inSsaForm(fn) {
  const outline = new Outline(fn);
  const { blocks } = outline;
  for (const block of blocks) block.sources = [];
  for (const block of blocks)
    for (const { target } of block.edges) blocks[target].sources.push(block);
  const kept = new Set([...solveLiveness(blocks), ...blocks[0].liveIn]);
  const fresh = (variable) => (kept.has(variable) ? variable : outline.twinOf(variable));
  for (const block of blocks) {
    const live = block.sources.length > 1 ? [...block.liveIn] : [];
    block.joined = live.filter((value) => !kept.has(value)).sort((left, right) => left - right);
  }

  function renameBlock(block) {
    const names = block.names ?? new Map();
    block.parameters = [...block.parameters, ...block.joined].map((variable) =>
      names.set(variable, fresh(variable)).get(variable),
    );
    const body = block.code.slice(0, -1).flatMap((each) => rename(each, names, fresh));
    const whenThrown = new Map(names);
    block.code = [...body, ...rename(block.code.at(-1), names, fresh)];
    for (const edge of block.edges) {
      const target = blocks[edge.target];
      const current = edge.kind === "exception" ? whenThrown : names;
      const nameOf = (variable) => current.get(variable) ?? variable;
      edge.arguments = [...edge.arguments, ...target.joined].map(nameOf);
      if (target.sources.length === 1)
        target.names = new Map([...target.liveIn].map((variable) => [variable, nameOf(variable)]));
    }
  }

  // A block with one way in comes after the block that it takes its names from.
  const order = new Set([blocks[0]]);
  for (const { edges } of order) for (const { target } of edges) order.add(blocks[target]);
  for (const block of new Set([...order, ...blocks])) renameBlock(block);
  return outline.build();
}
