// An allocated function as straight code: what an emitter writes, in the order that it writes it.

import { invalidOption } from "../errors";
import { type Assignment, type Edit, sameLocation } from "./allocation";
import { instructionError } from "./describe";
import { expectFunction, type IrFunction } from "./function";
import type { Block, Edge, Instruction } from "./model";

/**
 * One thing for an emitter to write. A label is the number of a block, or one from `fn.blockCount`
 * up for a new block. `next` is the label of the block that follows, to which no jump is needed.
 */
export type WalkStep =
  /** A block begins. A new one names the `edge` whose edits it holds. */
  | { readonly kind: "block"; readonly label: number; readonly edge?: Edge }
  | { readonly kind: "edit"; readonly edit: Edit }
  | { readonly kind: "instruction"; readonly instruction: Instruction }
  /** Ends a block of the function. `targets` has the label to which each of its edges now leads. */
  | {
      readonly kind: "terminator";
      readonly instruction: Instruction;
      readonly targets: readonly number[];
      readonly next: number | undefined;
    }
  /** Ends a new block. */
  | { readonly kind: "jump"; readonly target: number; readonly next: number | undefined };

/** Where the edits of each edge go. */
interface EdgeCode {
  readonly atEnd: Map<Block, readonly Edit[]>;
  readonly atStart: Map<Block, readonly Edit[]>;
  readonly inNewBlock: Map<Edge, readonly Edit[]>;
}

/** Edits may go before a terminator only if it has no choice to make and touches no location. */
function endsInPlainJump(fn: IrFunction, block: Block): boolean {
  const { firstEdge, edgeEnd, terminator } = fn.flat;
  if (edgeEnd[block] - firstEdge[block] !== 1) return false;
  const { operands, call, clobbers = [] } = fn.instruction(terminator[block]);
  return operands.every(({ role }) => role === "literal") && !call && clobbers.length === 0;
}

/** The caller is one more way into the entry block. */
function hasOneWayIn({ flat }: IrFunction, block: Block): boolean {
  return block !== 0 && flat.incomingStart[block + 1] - flat.incomingStart[block] === 1;
}

function placeEdgeCode(fn: IrFunction, assignment: Assignment): EdgeCode {
  const code: EdgeCode = { atEnd: new Map(), atStart: new Map(), inNewBlock: new Map() };
  for (let edge = 0; edge < fn.edgeCount; edge++) {
    const edits = assignment.editsOn(edge);
    if (edits.length === 0) continue;
    const { source, target, kind } = fn.edge(edge);
    if (kind !== "normal") {
      const cause = `there is code on its edge to ${fn.block(target).name}, an ${kind} edge`;
      throw instructionError("wrong-allocation", fn, fn.flat.terminator[source], cause);
    }
    if (endsInPlainJump(fn, source)) code.atEnd.set(source, edits);
    else if (hasOneWayIn(fn, target)) code.atStart.set(target, edits);
    else code.inNewBlock.set(edge, edits);
  }
  return code;
}

/** Whether an instruction is a copy that has vanished, or whose two sides share a location. */
function isLeftOut(fn: IrFunction, assignment: Assignment, instruction: Instruction): boolean {
  const { copy, vanishes } = fn.instruction(instruction);
  if (!copy) return false;
  const [to, from] = [0, 1].map((operand) => assignment.location(instruction, operand));
  return sameLocation(to, from) || (vanishes === true && !to && !from);
}

function* editSteps(edits: readonly Edit[] = []): Generator<WalkStep> {
  for (const edit of edits) yield { kind: "edit", edit };
}

function* steps(fn: IrFunction, assignment: Assignment, code: EdgeCode): Generator<WalkStep> {
  const order = [0, ...fn.blocksInLayout().filter((block) => block !== 0)];
  const labelOf = (edge: Edge): number =>
    code.inNewBlock.has(edge) ? fn.blockCount + edge : fn.flat.edgeTarget[edge];

  for (const [position, block] of order.entries()) {
    const { first, terminator, edges } = fn.block(block);
    yield { kind: "block", label: block };
    yield* editSteps(code.atStart.get(block));
    for (let instruction = first; instruction < terminator; instruction++) {
      yield* editSteps(assignment.editsBefore(instruction));
      if (!isLeftOut(fn, assignment, instruction)) yield { kind: "instruction", instruction };
    }
    yield* editSteps(assignment.editsBefore(terminator));
    yield* editSteps(code.atEnd.get(block));

    // New blocks follow their source. One that leads to the following block is last, and falls into it.
    const following = order.at(position + 1);
    const fallsThrough = (edge: Edge): number => Number(fn.flat.edgeTarget[edge] === following);
    const split = edges
      .filter((edge) => code.inNewBlock.has(edge))
      .sort((left, right) => fallsThrough(left) - fallsThrough(right));
    const labels = [...split.map(labelOf), following];
    const targets = edges.map(labelOf);
    yield { kind: "terminator", instruction: terminator, targets, next: labels[0] };
    for (const [index, edge] of split.entries()) {
      yield { kind: "block", label: labelOf(edge), edge };
      yield* editSteps(code.inNewBlock.get(edge));
      yield { kind: "jump", target: fn.flat.edgeTarget[edge], next: labels[index + 1] };
    }
  }
}

/**
 * Visits the blocks, instructions and edits of an allocated function in the order to emit them, the
 * entry block first. The edits of each edge are at the end of its source, at the start of its target,
 * or in a new block. Copies that need no code are left out.
 */
export function walk(fn: IrFunction, assignment: Assignment): Iterable<WalkStep> {
  expectFunction(fn, "walk takes");
  if (typeof (assignment as Partial<Assignment> | undefined)?.editsOn !== "function") {
    throw invalidOption("walk takes a function and its assignment");
  }
  const code = placeEdgeCode(fn, assignment);
  return { [Symbol.iterator]: () => steps(fn, assignment, code) };
}
