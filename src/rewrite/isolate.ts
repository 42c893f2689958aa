// Two things in the model cannot be placed as they stand. Both are put behind values of their own
// by inserting copies, so that no allocator has to know about them.
//
// - An edge that can hold no code cannot turn an argument into a parameter. The argument is copied
//   to a channel before the terminator, and the channel to the parameter at the top of the block.
// - After a second return, a value's slot may hold anything that was put there since the first.
//   So each live value is copied to a private slot before the call, and back after it.

import { instructionError } from "../ir/describe";
import { FunctionBuilder } from "../ir/builder";
import type { IrFunction } from "../ir/function";
import {
  type Block,
  def,
  type EdgeInfo,
  type Instruction,
  type OperandOptions,
  use,
  type Value,
} from "../ir/model";

/** It keeps the original's blocks and edges, and its values, with the same numbers. */
export interface Isolated {
  readonly fn: IrFunction;
  /** By original instruction: its number here. The copies just before it belong to its point. */
  readonly instructionFor: readonly Instruction[];
  /** By value here: the original value that it stands for. */
  readonly originalValue: readonly Value[];
  /** This value and the later ones are the private slots. */
  readonly firstPrivateValue: Value;
}

const ON_STACK: OperandOptions = { place: "stack" };

class Isolator {
  readonly builder: FunctionBuilder;
  readonly instructionFor: Instruction[] = [];
  readonly originalValue: Value[] = [];
  /** By block: what stands for each parameter. It is the parameter itself where that will do. */
  private readonly channels: Value[][] = [];

  constructor(private readonly fn: IrFunction) {
    this.builder = new FunctionBuilder(fn.name);
    for (const register of fn.reserved) this.builder.reserve(register);
    for (let value = 0; value < fn.valueCount; value++) this.standIn(value);
  }

  /** Parameters that get the same arguments share a channel, so that one jump can feed them all. */
  declareBlocks(): void {
    const { fn } = this;
    const rigidEdges = Array.from({ length: fn.blockCount }, (): EdgeInfo[] => []);
    for (let edge = 0; edge < fn.edgeCount; edge++) {
      const info = fn.edge(edge);
      if (info.kind !== "normal") rigidEdges[info.target].push(info);
    }
    const shared = new Map<string, Value>();
    for (const [block, edges] of rigidEdges.entries()) {
      const { parameters, name } = fn.block(block);
      const taken = new Set<Value>();
      this.channels[block] = parameters.map((parameter, index) => {
        if (edges.every((edge) => edge.arguments[index] === parameter)) return parameter;
        const feeds = edges.map((edge) => `${edge.source}:${edge.arguments[index]}`);
        const key = `${fn.value(parameter).class} ${feeds.join()}`;
        let channel = shared.get(key);
        if (channel === undefined || taken.has(channel)) channel = this.standIn(parameter);
        shared.set(key, channel);
        taken.add(channel);
        return channel;
      });
      this.builder.block(this.channels[block], name);
    }
  }

  fillBlock(block: Block, liveAcross: ReadonlyMap<Instruction, readonly Value[]>): void {
    const { parameters, first, terminator } = this.fn.block(block);
    this.builder.begin(block);
    for (const [index, parameter] of parameters.entries()) {
      const channel = this.channels[block][index];
      if (channel !== parameter) this.copy(parameter, channel);
    }
    for (let instruction = first; instruction < terminator; instruction++) {
      const live = liveAcross.get(instruction) ?? [];
      const backups = live.map((value) => this.standIn(value));
      live.forEach((value, index) => this.copy(backups[index], value, ON_STACK));
      const info = this.fn.instruction(instruction);
      this.instructionFor[instruction] = this.builder.emit(info.opcode, info.operands, info);
      live.forEach((value, index) => this.copy(value, backups[index], undefined, ON_STACK));
    }
    this.endBlock(block);
  }

  private endBlock(block: Block): void {
    const { fn } = this;
    const { terminator, edges } = fn.block(block);
    const fed = new Map<Value, Value>();
    const successors = edges.map((edge) => {
      const info = fn.edge(edge);
      if (info.kind === "normal") return info;
      const channels = this.channels[info.target];
      for (const [index, channel] of channels.entries()) {
        const argument = info.arguments[index];
        if (channel === argument || fed.get(channel) === argument) continue;
        if (fed.has(channel)) {
          const cause = "two edges that can hold no code pass different arguments to one block";
          throw instructionError("invalid-function", fn, terminator, cause);
        }
        fed.set(channel, argument);
        this.copy(channel, argument);
      }
      return { ...info, arguments: channels };
    });
    const info = fn.instruction(terminator);
    this.instructionFor[terminator] = this.builder.end(
      info.opcode,
      info.operands,
      successors,
      info,
    );
  }

  private standIn(value: Value): Value {
    const { class: registerClass, name } = this.fn.value(value);
    this.originalValue.push(value);
    return this.builder.value(registerClass, name);
  }

  private copy(
    to: Value,
    from: Value,
    toOptions?: OperandOptions,
    fromOptions?: OperandOptions,
  ): void {
    this.builder.emit("copy", [def(to, toOptions), use(from, fromOptions)], { copy: true });
  }
}

/** `liveAcross` has the values that live across each instruction that returns twice. */
export function isolate(
  fn: IrFunction,
  liveAcross: ReadonlyMap<Instruction, readonly Value[]>,
): Isolated {
  const isolator = new Isolator(fn);
  isolator.declareBlocks();
  const firstPrivateValue = isolator.originalValue.length;
  for (const block of fn.blocksInLayout()) isolator.fillBlock(block, liveAcross);
  const { instructionFor, originalValue } = isolator;
  return { fn: isolator.builder.build(), instructionFor, originalValue, firstPrivateValue };
}
