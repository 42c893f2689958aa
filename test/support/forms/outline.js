// A function as plain objects that are easy to rewrite, and the way back.

import { def, FunctionBuilder, use } from "../../../src";

export const namesValue = ({ value }) => typeof value === "number";
export const writes = ({ role }) => role === "def" || role === "modify";
/** A write to a view or a part keeps the rest, so it reads too. */
export const reads = ({ role, view, part }) =>
  role !== "def" || view !== undefined || part !== undefined;

export function valuesOf({ operands }, accesses) {
  return operands.filter((each) => namesValue(each) && accesses(each)).map(({ value }) => value);
}

export function copy(target, source, place) {
  return { opcode: "copy", operands: [def(target, { place }), use(source, { place })], copy: true };
}

export class Outline {
  constructor(fn) {
    this.fn = fn;
    this.values = Array.from({ length: fn.valueCount }, (_, value) => fn.value(value));
    /** Each has `parameters`, `code` that ends with its terminator, and `edges`. */
    this.blocks = Array.from({ length: fn.blockCount }, (_, block) => {
      const { name, parameters, first, terminator, edges } = fn.block(block);
      const length = terminator - first + 1;
      const code = Array.from({ length }, (_, offset) => fn.instruction(first + offset));
      return { name, parameters, code, edges: edges.map((edge) => fn.edge(edge)) };
    });
  }

  /** A new value of the same class. */
  twinOf(value) {
    const { name, class: className } = this.values[value];
    return this.values.push({ name: `${name}_${this.values.length}`, class: className }) - 1;
  }

  /** Blocks and edges keep their numbers and weights, so costs can be compared. */
  build() {
    const builder = new FunctionBuilder(this.fn.name);
    for (const register of this.fn.reserved) builder.reserve(register);
    for (const value of this.values) builder.value(value.class, value.name);
    for (const { parameters, name } of this.blocks) builder.block(parameters, name);
    for (const block of this.fn.blocksInLayout()) {
      const { code, edges } = this.blocks[builder.begin(block)];
      for (const each of code.slice(0, -1)) builder.emit(each.opcode, each.operands, each);
      const last = code.at(-1);
      builder.end(last.opcode, last.operands, edges, last);
    }
    return builder.build();
  }
}
