// From a machine function's syntax to the model. Blocks keep their positions. Each instruction
// becomes one, except that the terminators of a block, of which there may be none, become one.

import { TreeallocError } from "../../errors";
import { FunctionBuilder } from "../../ir/builder";
import type { IrFunction } from "../../ir/function";
import type { Block, Successor, Value } from "../../ir/model";
import { findConstantArguments } from "./cheap";
import { type ClassTable, declaredClasses } from "./classes";
import { untieCommutable } from "./commuting";
import type { FoldContext } from "./folding";
import { checkCalls, frameRegisters } from "./frame";
import { simplifyInsertions } from "./insertions";
import { isAsmGoto, isDebug, isTerminator, type MirInstruction, registerMask } from "./instruction";
import { findRigidJumps } from "./jump-tables";
import type { ModuleFacts } from "./module";
import { describeGroup, findPartialWrites, type OperandContext } from "./operands";
import { partNamed } from "./registers";
import { type MirBlock, type MirFunction, scalarField } from "./syntax";
import { targetOf } from "./target";
import { widenCopies } from "./whole-copies";

export interface TranslatedFunction extends FoldContext {
  readonly syntax: MirFunction;
  readonly fn: IrFunction;
  /** By the number of a virtual register. One that is only ever read as undefined has no value. */
  readonly valueOf: ReadonlyMap<number, Value>;
}

/** The position of a block's first terminator, or its length. */
export function terminatorsStart({ instructions }: MirBlock): number {
  const first = instructions.findIndex((each) => isTerminator(each) || isAsmGoto(each));
  return first < 0 ? instructions.length : first;
}

/** Tells which instructions return twice. If the callee's address gets loose, any call may. */
function secondReturns(
  syntax: MirFunction,
  module: ModuleFacts,
): (instruction: MirInstruction) => boolean {
  if (scalarField(syntax.fields, "exposesReturnsTwice") !== "true") return () => false;
  const isCall = (instruction: MirInstruction): boolean => registerMask(instruction) !== undefined;
  const mentions = syntax.blocks.flatMap(({ instructions }) =>
    instructions.filter(({ text }) => module.returnsTwice?.test(text)),
  );
  return mentions.length > 0 && mentions.every(isCall) ? (each) => mentions.includes(each) : isCall;
}

/** Rewrites the function's instructions to leave the allocator its choices, and describes the result. */
function prepare(syntax: MirFunction, module: ModuleFacts, classes: ClassTable): OperandContext {
  simplifyInsertions(syntax.blocks);
  const classOf = widenCopies(syntax.blocks, declaredClasses(syntax, classes), classes);
  untieCommutable(syntax.blocks, classOf);
  return {
    classOf,
    reserved: frameRegisters(syntax, module),
    constantArguments: findConstantArguments(syntax),
    ...targetOf(syntax.name, module),
  };
}

/** A function with the syntax that it was translated from. Values are named by their numbers in it. */
export function pairWith(
  fn: IrFunction,
  syntax: MirFunction,
  module: ModuleFacts,
  classes: ClassTable,
): TranslatedFunction {
  const valueOf = new Map<number, Value>();
  for (let value = 0; value < fn.valueCount; value++)
    valueOf.set(Number(fn.value(value).name), value);
  return { fn, syntax, valueOf, ...prepare(syntax, module, classes) };
}

export function translate(
  syntax: MirFunction,
  module: ModuleFacts,
  classes: ClassTable,
): IrFunction {
  const { name, blocks } = syntax;
  const builder = new FunctionBuilder(name);
  const context = prepare(syntax, module, classes);
  const { classOf, reserved } = context;
  checkCalls(syntax, reserved);
  for (const register of reserved) builder.reserve(register);

  const values = new Map<number, Value>();
  function valueOf(virtual: number, line: number): Value {
    let value = values.get(virtual);
    if (value === undefined) {
      values.set(virtual, (value = builder.value(classOf(virtual, line).name, String(virtual))));
    }
    return value;
  }

  const blockFor = new Map(blocks.map(({ id }) => [id, builder.block([], `bb.${id}`)]));
  const rigidJumps = findRigidJumps(syntax);
  function successorsOf(block: MirBlock): Successor[] {
    const isWeighted = block.successors.every(({ probability }) => probability !== undefined);
    return block.successors.map(({ id, probability }) => {
      const target = blockFor.get(id);
      if (target === undefined)
        throw new TreeallocError("syntax", `there is no bb.${id}`, { line: block.line });
      const kind = rigidJumps.has(block) ? "indirect" : "normal";
      return { target, kind, weight: isWeighted ? probability : undefined };
    });
  }

  const returnsTwice = secondReturns(syntax, module);
  blocks.forEach((block, position: Block) => {
    const successors = successorsOf(block);
    const instructions = block.instructions.filter((each) => !isDebug(each));
    const writesPart = instructions.some(({ registers }) =>
      registers.some(({ physical, isDefinition }) => isDefinition && physical?.isPartial),
    );
    const liveOut = successors.flatMap(({ target }) =>
      blocks[target].liveIns.flatMap((each) => partNamed(each) ?? []),
    );
    const partialWrites = writesPart ? findPartialWrites(instructions, liveOut) : undefined;
    const ending = terminatorsStart({ ...block, instructions });

    builder.begin(position);
    for (const instruction of instructions.slice(0, ending)) {
      const { operands, facts } = describeGroup([instruction], context, valueOf, partialWrites);
      builder.emit(
        instruction.opcode,
        operands,
        returnsTwice(instruction) ? { ...facts, returnsTwice: true } : facts,
      );
    }
    const { operands, facts } = describeGroup(
      instructions.slice(ending),
      context,
      valueOf,
      partialWrites,
    );
    builder.end(instructions.at(ending)?.opcode ?? "fallthrough", operands, successors, facts);
  });

  return builder.build();
}
