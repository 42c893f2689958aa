// Digests of all that a user can read from a function and from its allocation. They go through
// no printer, so that two builds may print differently and still be found to allocate alike.

import { digestOf } from "../../test/support/llvm.js";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

function describeEdit({ kind, size, value, from, to, slot, first, second, instruction, inputs }) {
  return [kind, size, value, from, to, slot, first, second, instruction, inputs].join();
}

function describeLocation(location) {
  return location?.register ?? location?.slot;
}

/** The same text whatever the order of an object's keys, and whether an unset one is there or not. */
function canonical(data) {
  if (data === null || typeof data !== "object") return String(data);
  if (Array.isArray(data)) return `[${data.map(canonical)}]`;
  const keys = Object.keys(data).filter((key) => data[key] !== undefined && data[key] !== false);
  return `{${keys.sort().map((key) => `${key}:${canonical(data[key])}`)}}`;
}

export function digestFunction({ fn }) {
  return digestOf(
    canonical([
      fn.reserved,
      times(fn.valueCount, (value) => fn.value(value)),
      times(fn.blockCount, (block) => fn.block(block)),
      times(fn.instructionCount, (instruction) => fn.instruction(instruction)),
      times(fn.edgeCount, (edge) => fn.edge(edge)),
    ]),
  );
}

/** By function: the number of operands of each instruction, which is slow to ask for. */
const operandCounts = new WeakMap();

function digestAllocation(fn, allocation) {
  if (!operandCounts.has(fn)) {
    operandCounts.set(
      fn,
      times(fn.instructionCount, (each) => fn.instruction(each).operands.length),
    );
  }
  const { frame, calleeSaved, statistics } = allocation;
  const parts = [canonical([frame, calleeSaved, statistics])];
  for (const index of fn.block(0).parameters.keys())
    parts.push(describeLocation(allocation.parameterLocation(index)));
  operandCounts.get(fn).forEach((count, instruction) => {
    for (const edit of allocation.editsBefore(instruction)) parts.push(describeEdit(edit));
    for (let operand = 0; operand < count; operand++)
      parts.push(describeLocation(allocation.location(instruction, operand)));
    parts.push(";");
  });
  for (let edge = 0; edge < fn.edgeCount; edge++)
    parts.push(allocation.editsOn(edge).map(describeEdit).join(";"));
  return digestOf(parts.join(" "));
}

/** A digest and the weighted cost. A refusal is an outcome too, but a crash is not. */
export function outcomeOf(build, { name, fn, machine }, options) {
  try {
    const allocation = build.allocate(fn, machine, options);
    const cost = allocation.statistics.weightedCost.toPrecision(6);
    return `${digestAllocation(fn, allocation)}, cost ${cost}`;
  } catch (cause) {
    if (cause instanceof build.TreeallocError) return `${cause.code}: ${cause.message}`;
    throw new Error(`${build.folder} crashes on ${name} with ${JSON.stringify(options)}`, {
      cause,
    });
  }
}
