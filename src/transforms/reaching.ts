// Which definitions reach each read, as a sparse graph. Its nodes are the definitions, and a join
// for each block that a value enters alive. Physical registers are followed like values.

import {
  CONSTRAINT_SHIFT,
  EXCEPTION_EDGE,
  LITERAL,
  NONE,
  PHYSICAL,
  READS,
  WRITES,
} from "../../assembly/encoding";
import type { IrFunction } from "../ir/function";
import type { Block } from "../ir/model";
import { Interner } from "../support/interner";

/** What a block leaves in a name: the node, and the node on an exception edge. NONE passes it through. */
interface Exit {
  readonly block: Block;
  normal: number;
  thrown: number;
}

/** Nodes are numbered: operands by their index in the flat function, then parameters, then joins. */
export class ReachingDefinitions {
  readonly firstParameter: number;
  readonly firstJoin: number;
  /** The node that each reading operand and each edge argument gets, or NONE if nothing defines it. */
  readonly operandSource: Int32Array;
  readonly argumentSource: Int32Array;
  /** By join: the nodes that flow into it. */
  readonly joins: number[][] = [];

  /** By operand: its value, or a number beyond the values for its physical register. */
  private readonly nameOf: Int32Array;
  private readonly exits: Exit[][] = [];
  /** By name: the joins that some read asked for, with their blocks. */
  private readonly entries: { block: Block; node: number }[][] = [];
  /** By name: its one definition, which needs no search; NONE if it has none; else undefined. */
  private readonly onlyDefinition: (number | undefined)[];

  constructor(private readonly fn: IrFunction) {
    const { operandValue, operandForm, parameters, edgeArguments, tables } = fn.flat;
    this.firstParameter = operandValue.length;
    this.firstJoin = this.firstParameter + parameters.length;
    this.operandSource = new Int32Array(operandValue.length).fill(NONE);
    this.argumentSource = new Int32Array(edgeArguments.length);

    const registers = new Interner<string | undefined>();
    this.nameOf = operandValue.map((value, at) => {
      if (!(operandForm[at] & PHYSICAL)) return operandForm[at] & LITERAL ? NONE : value;
      return (
        fn.valueCount +
        registers.indexOf(tables.constraints[operandForm[at] >>> CONSTRAINT_SHIFT].fixed)
      );
    });
    this.onlyDefinition = new Array<number>(fn.valueCount + registers.items.length).fill(NONE);
    const count = (name: number, node: number): void => {
      this.onlyDefinition[name] = this.onlyDefinition[name] === NONE ? node : undefined;
    };
    operandForm.forEach((form, at) => form & WRITES && count(this.nameOf[at], at));
    parameters.forEach((value, at) => count(value, this.firstParameter + at));
    // A register holds something on entry, which is a definition too.
    this.onlyDefinition.fill(undefined, fn.valueCount);

    for (let block = 0; block < fn.blockCount; block++) this.scanBlock(block);
    this.entries.forEach((_, name) => this.connect(name));
  }

  get nodeCount(): number {
    return this.firstJoin + this.joins.length;
  }

  private newJoin(): number {
    return this.firstJoin + this.joins.push([]) - 1;
  }

  private read(name: number, block: Block, isThrown = false): number {
    const only = this.onlyDefinition[name];
    if (only !== undefined) return only;
    const exit = this.exits[name]?.at(-1);
    const local = exit?.block !== block ? NONE : isThrown ? exit.thrown : exit.normal;
    if (local !== NONE) return local;
    const entries = (this.entries[name] ??= []);
    if (entries.at(-1)?.block !== block) entries.push({ block, node: this.newJoin() });
    return entries[entries.length - 1].node;
  }

  private write(name: number, block: Block, node: number, isTerminator: boolean): void {
    if (this.onlyDefinition[name] !== undefined) return;
    const exits = (this.exits[name] ??= []);
    if (exits.at(-1)?.block !== block) exits.push({ block, normal: NONE, thrown: NONE });
    exits[exits.length - 1].normal = node;
    if (!isTerminator) exits[exits.length - 1].thrown = node;
  }

  private scanBlock(block: Block): void {
    const { flat } = this.fn;
    const { operandStart, operandForm, parameterStart, argumentStart } = flat;
    const last = flat.terminator[block];
    for (let at = parameterStart[block]; at < parameterStart[block + 1]; at++) {
      this.write(flat.parameters[at], block, this.firstParameter + at, false);
    }
    for (let instruction = flat.firstInstruction[block]; instruction <= last; instruction++) {
      const end = operandStart[instruction + 1];
      for (let at = operandStart[instruction]; at < end; at++) {
        // Writing one register of a pair keeps the other, as writing a view does.
        const { part } = flat.tables.constraints[operandForm[at] >>> CONSTRAINT_SHIFT];
        if (operandForm[at] & READS || part !== undefined)
          this.operandSource[at] = this.read(this.nameOf[at], block);
      }
      for (let at = operandStart[instruction]; at < end; at++) {
        if (operandForm[at] & WRITES) this.write(this.nameOf[at], block, at, instruction === last);
      }
    }
    for (let edge = flat.firstEdge[block]; edge < flat.edgeEnd[block]; edge++) {
      const isThrown = flat.edgeKind[edge] === EXCEPTION_EDGE;
      for (let at = argumentStart[edge]; at < argumentStart[edge + 1]; at++) {
        this.argumentSource[at] = this.read(flat.edgeArguments[at], block, isThrown);
      }
    }
  }

  /** Walks back from the blocks that read a name on entry, as far as its definitions. */
  private connect(name: number): void {
    const { incomingStart, incomingEdges, edgeSource, edgeKind } = this.fn.flat;
    const exitOf = new Map(this.exits[name]?.map((exit) => [exit.block, exit]));
    const joinOf = new Map(this.entries[name].map(({ block, node }) => [block, node]));
    for (const [block, join] of joinOf) {
      for (let at = incomingStart[block]; at < incomingStart[block + 1]; at++) {
        const source = edgeSource[incomingEdges[at]];
        const exit = exitOf.get(source);
        const isThrown = edgeKind[incomingEdges[at]] === EXCEPTION_EDGE;
        let node = (isThrown ? exit?.thrown : exit?.normal) ?? NONE;
        if (node === NONE) joinOf.set(source, (node = joinOf.get(source) ?? this.newJoin()));
        this.joins[join - this.firstJoin].push(node);
      }
    }
  }
}
