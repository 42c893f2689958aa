// A web is a set of definitions and reads that belong together: each read is in the web of every
// definition that reaches it, and an operand that modifies a value joins its input to its result.

import { NONE, WRITES } from "../../assembly/encoding";
import type { IrFunction } from "../ir/function";
import type { Instruction, Operand, Value } from "../ir/model";
import { FreshNames } from "../support/fresh-names";
import { ReachingDefinitions } from "./reaching";
import { builderLike, expectFunction } from "./rebuild";

/** Gives a function from each node of the graph to the one that stands for its web. */
function findWebs(fn: IrFunction, graph: ReachingDefinitions): (node: number) => number {
  const parent = new Int32Array(graph.nodeCount).map((_, node) => node);
  function find(node: number): number {
    for (; parent[node] !== node; node = parent[node]) parent[node] = parent[parent[node]];
    return node;
  }
  function unite(first: number, second: number): void {
    parent[find(first)] = find(second);
  }
  graph.joins.forEach((sources, join) => {
    for (const source of sources) unite(source, graph.firstJoin + join);
  });
  fn.flat.operandForm.forEach((form, at) => {
    if (form & WRITES && graph.operandSource[at] !== NONE) unite(at, graph.operandSource[at]);
  });
  return find;
}

/**
 * Gives each web of a variable a value of its own, so that unrelated uses of one name can have
 * different registers. The first web keeps the value; blocks and instructions keep their numbers.
 */
export function renameValues(fn: IrFunction): IrFunction {
  expectFunction(fn);
  const { operandStart, parameterStart, argumentStart } = fn.flat;
  const graph = new ReachingDefinitions(fn);
  const webOf = findWebs(fn, graph);
  const builder = builderLike(fn);
  const names = new FreshNames(
    Array.from({ length: fn.valueCount }, (_, value) => fn.value(value).name),
  );
  const valueOfWeb = new Int32Array(graph.nodeCount).fill(NONE);
  const isTaken = new Uint8Array(fn.valueCount);

  function renamed(value: Value, node: number): Value {
    if (node === NONE) return value;
    const web = webOf(node);
    if (valueOfWeb[web] === NONE) {
      const info = fn.value(value);
      valueOfWeb[web] = isTaken[value] ? builder.value(info.class, names.take(info.name)) : value;
      isTaken[value] = 1;
    }
    return valueOfWeb[web];
  }
  function renamedOperands(instruction: Instruction, operands: readonly Operand[]): Operand[] {
    return operands.map((operand, index) => {
      if (operand.role === "literal" || typeof operand.value === "string") return operand;
      const at = operandStart[instruction] + index;
      return {
        ...operand,
        value: renamed(operand.value, operand.role === "use" ? graph.operandSource[at] : at),
      };
    });
  }

  for (let block = 0; block < fn.blockCount; block++) {
    const { parameters, name } = fn.block(block);
    const first = graph.firstParameter + parameterStart[block];
    builder.block(
      parameters.map((value, index) => renamed(value, first + index)),
      name,
    );
  }
  for (const block of fn.blocksInLayout()) {
    const { first, terminator, edges } = fn.block(block);
    builder.begin(block);
    for (let instruction = first; instruction < terminator; instruction++) {
      const info = fn.instruction(instruction);
      builder.emit(info.opcode, renamedOperands(instruction, info.operands), info);
    }
    const info = fn.instruction(terminator);
    const operands = renamedOperands(terminator, info.operands);
    const successors = edges.map((edge) => {
      const successor = fn.edge(edge);
      const passed = successor.arguments.map((value, index) =>
        renamed(value, graph.argumentSource[argumentStart[edge] + index]),
      );
      return { ...successor, arguments: passed };
    });
    builder.end(info.opcode, operands, successors, info);
  }
  return builder.build();
}
