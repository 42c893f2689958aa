// Mark and sweep. What has an effect is needed, and so is whatever defines something needed, so
// a counter that feeds only itself goes too.

import {
  CHEAP,
  CONSTRAINT_SHIFT,
  COPY,
  NONE,
  PHYSICAL,
  PURE,
  WRITES,
} from "../../assembly/encoding";
import { validate } from "../ir/bind";
import type { IrFunction } from "../ir/function";
import type { Block, Instruction } from "../ir/model";
import type { Machine } from "../targets/machine";
import { ReachingDefinitions } from "./reaching";
import { builderLike, expectFunction } from "./rebuild";

interface Needed {
  readonly instructions: Uint8Array;
  /** By index among all the function's parameters. */
  readonly parameters: Uint8Array;
}

function reachableBlocks(fn: IrFunction): Set<Block> {
  const reached = new Set([0]);
  for (const block of reached) {
    for (const edge of fn.block(block).edges) reached.add(fn.flat.edgeTarget[edge]);
  }
  return reached;
}

/** By item: the owner among those that `start` delimits. */
function owners(start: Int32Array): Int32Array {
  const ownerOf = new Int32Array(start[start.length - 1]);
  for (let owner = 0; owner + 1 < start.length; owner++)
    ownerOf.fill(owner, start[owner], start[owner + 1]);
  return ownerOf;
}

function hasEffect(
  { flat }: IrFunction,
  instruction: Instruction,
  reserved: ReadonlySet<string>,
): boolean {
  if (!(flat.instructionFacts[instruction] & (PURE | COPY | CHEAP))) return true;
  const forms = flat.operandForm.subarray(
    flat.operandStart[instruction],
    flat.operandStart[instruction + 1],
  );
  // Code may depend on a reserved register, such as the stack pointer, without naming it.
  return forms.some(
    (form) =>
      form & PHYSICAL &&
      form & WRITES &&
      reserved.has(flat.tables.constraints[form >>> CONSTRAINT_SHIFT].fixed as string),
  );
}

function mark(fn: IrFunction, reached: ReadonlySet<Block>, reserved: ReadonlySet<string>): Needed {
  const { operandStart, parameterStart, argumentStart, incomingStart, incomingEdges, edgeSource } =
    fn.flat;
  const graph = new ReachingDefinitions(fn);
  const instructionOf = owners(operandStart);
  const blockOf = owners(parameterStart);
  const instructions = new Uint8Array(fn.instructionCount);
  const isNeeded = new Uint8Array(graph.nodeCount);
  const pending: number[] = [];

  function needNode(node: number): void {
    if (node === NONE || isNeeded[node]) return;
    isNeeded[node] = 1;
    pending.push(node);
  }
  function needInstruction(instruction: Instruction): void {
    if (instructions[instruction]) return;
    instructions[instruction] = 1;
    for (let at = operandStart[instruction]; at < operandStart[instruction + 1]; at++)
      needNode(graph.operandSource[at]);
  }
  function needArguments(parameter: number): void {
    const block = blockOf[parameter];
    for (const edge of incomingEdges.subarray(incomingStart[block], incomingStart[block + 1])) {
      if (!reached.has(edgeSource[edge])) continue;
      needNode(graph.argumentSource[argumentStart[edge] + parameter - parameterStart[block]]);
    }
  }

  // The entry's parameters are the function's signature.
  for (let at = 0; at < parameterStart[1]; at++) needNode(graph.firstParameter + at);
  for (const block of reached) {
    const { first, terminator } = fn.block(block);
    for (let instruction = first; instruction < terminator; instruction++) {
      if (hasEffect(fn, instruction, reserved)) needInstruction(instruction);
    }
    needInstruction(terminator);
  }
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (node >= graph.firstJoin) graph.joins[node - graph.firstJoin].forEach(needNode);
    else if (node >= graph.firstParameter) needArguments(node - graph.firstParameter);
    else needInstruction(instructionOf[node]);
  }
  return { instructions, parameters: isNeeded.subarray(graph.firstParameter, graph.firstJoin) };
}

/**
 * Removes unreachable blocks, and the block parameters and pure instructions whose results nothing
 * needs. The machine tells which registers are reserved: a write to one of those is an effect.
 */
export function removeDeadCode(fn: IrFunction, machine: Machine): IrFunction {
  expectFunction(fn);
  validate(fn, machine);
  const reached = reachableBlocks(fn);
  const needed = mark(fn, reached, new Set([...(machine.reserved ?? []), ...fn.reserved]));
  const keptFor = (block: Block, values: readonly number[]): number[] =>
    values.filter((_, index) => needed.parameters[fn.flat.parameterStart[block] + index]);

  const builder = builderLike(fn);
  const newBlock: Block[] = [];
  for (let block = 0; block < fn.blockCount; block++) {
    const { parameters, name } = fn.block(block);
    newBlock.push(reached.has(block) ? builder.block(keptFor(block, parameters), name) : NONE);
  }
  for (const block of fn.blocksInLayout().filter((each) => reached.has(each))) {
    const { first, terminator, edges } = fn.block(block);
    builder.begin(newBlock[block]);
    for (let instruction = first; instruction < terminator; instruction++) {
      if (!needed.instructions[instruction]) continue;
      const info = fn.instruction(instruction);
      builder.emit(info.opcode, info.operands, info);
    }
    const successors = edges.map((edge) => {
      const info = fn.edge(edge);
      return {
        ...info,
        target: newBlock[info.target],
        arguments: keptFor(info.target, info.arguments),
      };
    });
    const info = fn.instruction(terminator);
    builder.end(info.opcode, info.operands, successors, info);
  }
  return builder.build();
}
