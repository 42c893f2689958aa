import { CONSTRAINT_SHIFT, LITERAL, NONE, NORMAL_EDGE } from "../../assembly/encoding";
import { TreeallocError } from "../errors";
import { IntLog } from "../support/int-log";
import { Interner } from "../support/interner";
import { SharedPool } from "../support/shared";
import { GENERAL_CLASS } from "../targets/machine";
import { type Constraint, emptyDraft, flatten } from "./flat";
import { EDGE_KINDS, encodeFacts, encodeOperand } from "./forms";
import { IrFunction } from "./function";
import type { Block, Instruction, InstructionFacts, Operand, Successor, Value } from "./model";
import { instructionFault, terminatorFault } from "./rules";

const MAX_CONSTRAINTS = 2 ** (31 - CONSTRAINT_SHIFT);
/** Of each of instructions, values, blocks and edges. Operands and arguments may be four times as many. */
const MAX_ITEMS = 2 ** 23;

const sharedNames = new SharedPool<string>();
const sharedConstraints = new SharedPool<Constraint>();

/**
 * Builds a function one block at a time: `begin`, any number of `emit`, then `end`.
 * Blocks may be filled in any order; the first one declared is the entry, and its parameters are
 * the function's. A call that breaks a rule of the model throws and adds nothing.
 */
export class FunctionBuilder {
  private readonly draft = emptyDraft();
  private readonly classNames = new Interner<string>();
  private readonly constraints = new Interner<Constraint>();
  private readonly clobberSets = new Interner<readonly string[]>();
  private readonly literals = new Interner<bigint | string>();
  private readonly opcodes = new Interner<string>();
  private readonly instructionOpcodes = new IntLog();
  private readonly lines: (number | undefined)[] = [];
  private readonly valueNames: (string | undefined)[] = [];
  private readonly blockNames: (string | undefined)[] = [];
  private readonly edgeWeights: number[] = [];
  private readonly reserved: string[] = [];
  private needsIsolation = false;
  private current: Block = NONE;

  constructor(readonly name: string) {
    this.constraints.indexOf({ key: "" }, "");
    this.clobberSets.indexOf([], "[]");
  }

  /** Declares a value. Its name appears only in printed output and errors. */
  value(registerClass: string = GENERAL_CLASS, name?: string): Value {
    const value = this.draft.valueClass.length;
    this.checkRoom(value + 1, MAX_ITEMS, "values");
    if (name !== undefined) this.valueNames[value] = name;
    this.draft.valueClass.push(this.classNames.indexOf(registerClass));
    return value;
  }

  /** Declares a block, to be filled later. */
  block(parameters: readonly Value[] = [], name?: string): Block {
    const { draft } = this;
    const block = draft.terminator.length;
    this.checkRoom(block + 1, MAX_ITEMS, "blocks");
    for (const parameter of parameters) this.checkValue(parameter);
    if (parameters.length > 1 && new Set(parameters).size < parameters.length) {
      this.fail(`block ${name ?? block} has one value as two parameters`);
    }
    for (const parameter of parameters) draft.parameters.push(parameter);
    draft.parameterStart.push(draft.parameters.length);
    draft.firstInstruction.push(NONE);
    draft.terminator.push(NONE);
    draft.firstEdge.push(0);
    draft.edgeEnd.push(0);
    if (name !== undefined) this.blockNames[block] = name;
    return block;
  }

  /** Keeps a register from all values of this function. */
  reserve(register: string): void {
    if (!this.reserved.includes(register)) this.reserved.push(register);
  }

  /** Starts filling a block, and returns it. */
  begin(block: Block): Block {
    this.checkBlock(block);
    if (this.current !== NONE) this.fail(`block ${this.nameOf(this.current)} has no end`);
    if (this.draft.firstInstruction[block] !== NONE) {
      this.fail(`block ${this.nameOf(block)} is already filled`);
    }
    this.draft.firstInstruction[block] = this.instructionOpcodes.length;
    return (this.current = block);
  }

  /** Appends an instruction to the current block. */
  emit(
    opcode: string,
    operands: readonly Operand[] = [],
    facts: InstructionFacts = {},
  ): Instruction {
    const { draft } = this;
    if (this.current === NONE) this.fail(`${opcode} is outside any block; call begin first`);
    this.checkRoom(this.instructionOpcodes.length + 1, MAX_ITEMS, "instructions");
    this.checkRoom(draft.operandValue.length + operands.length, 4 * MAX_ITEMS, "operands");
    for (const operand of operands) {
      if (operand.role !== "literal" && typeof operand.value !== "string") {
        this.checkValue(operand.value);
      }
    }
    const fault = instructionFault(operands, facts);
    if (fault) this.fail(`${opcode}: ${fault}`, facts.line);

    for (const operand of operands) {
      if (operand.role === "literal") {
        draft.operandValue.push(this.literals.indexOf(operand.literal));
        draft.operandForm.push(LITERAL);
      } else {
        draft.operandValue.push(typeof operand.value === "string" ? NONE : operand.value);
        draft.operandForm.push(encodeOperand(operand, this.constraints));
      }
    }
    draft.operandStart.push(draft.operandValue.length);
    const { clobbers } = facts;
    const clobberSet = clobbers
      ? this.clobberSets.indexOf([...clobbers], JSON.stringify(clobbers))
      : 0;
    draft.instructionFacts.push(encodeFacts(facts, operands, clobberSet));
    if (facts.returnsTwice) this.needsIsolation = true;
    if (facts.line) this.lines[this.instructionOpcodes.length] = facts.line;
    this.instructionOpcodes.push(this.opcodes.indexOf(opcode));
    return this.instructionOpcodes.length - 1;
  }

  /** Ends the current block. Its edges are numbered on from those of the blocks ended before. */
  end(
    opcode: string,
    operands: readonly Operand[] = [],
    successors: readonly (Successor | Block)[] = [],
    facts: InstructionFacts = {},
  ): Instruction {
    const { draft, current } = this;
    this.checkRoom(draft.edgeTarget.length + successors.length, MAX_ITEMS, "edges");
    const edges = successors.map((each) => (typeof each === "number" ? { target: each } : each));
    const passed = edges.reduce((sum, edge) => sum + (edge.arguments?.length ?? 0), 0);
    this.checkRoom(draft.edgeArguments.length + passed, 4 * MAX_ITEMS, "arguments");
    const fault = this.argumentFault(edges) ?? terminatorFault(operands, facts, edges);
    if (fault) this.fail(`${opcode}: ${fault}`, facts.line);
    const terminator = this.emit(opcode, operands, facts);
    draft.terminator[current] = terminator;
    draft.firstEdge[current] = draft.edgeTarget.length;
    for (const edge of edges) this.addEdge(edge);
    draft.edgeEnd[current] = draft.edgeTarget.length;
    this.current = NONE;
    return terminator;
  }

  build(): IrFunction {
    const unfinished = this.draft.terminator.indexOf(NONE);
    if (unfinished >= 0) this.fail(`block ${this.nameOf(unfinished)} has no end`);
    if (this.draft.terminator.length === 0) this.fail("it has no block");
    if (this.constraints.items.length > MAX_CONSTRAINTS) {
      this.fail(`it has more than ${MAX_CONSTRAINTS} different operand constraints`);
    }
    const flat = flatten(this.draft, {
      classNames: this.classNames.items.map((name) => sharedNames.share(name, name)),
      constraints: this.constraints.items.map((each) => sharedConstraints.share(each.key, each)),
      clobberSets: this.clobberSets.items.slice(),
      literals: this.literals.items.slice(),
      opcodes: this.opcodes.items.slice(),
      instructionOpcode: this.instructionOpcodes.toArray(),
      lines: this.lines.slice(),
      valueNames: this.valueNames.slice(),
      blockNames: this.blockNames.slice(),
      edgeWeights: Float64Array.from(this.edgeWeights),
      needsIsolation: this.needsIsolation,
      namesParts: this.constraints.items.some(({ part }) => part !== undefined),
    });
    return new IrFunction(this.name, this.reserved.slice(), flat);
  }

  private addEdge({ target, arguments: passed = [], weight, kind = "normal" }: Successor): void {
    const { draft } = this;
    const kindCode = EDGE_KINDS.indexOf(kind);
    draft.edgeSource.push(this.current);
    draft.edgeTarget.push(target);
    draft.edgeKind.push(kindCode);
    for (const value of passed) draft.edgeArguments.push(value);
    draft.argumentStart.push(draft.edgeArguments.length);
    this.edgeWeights.push(weight ?? NONE);
    if (kindCode !== NORMAL_EDGE && passed.length > 0) this.needsIsolation = true;
  }

  private argumentFault(edges: readonly Successor[]): string | undefined {
    const { parameterStart } = this.draft;
    for (const { target, arguments: passed = [] } of edges) {
      this.checkBlock(target);
      for (const value of passed) this.checkValue(value);
      const expected = parameterStart[target + 1] - parameterStart[target];
      if (passed.length !== expected) {
        return `block ${this.nameOf(target)} takes ${expected} arguments, not ${passed.length}`;
      }
    }
    return undefined;
  }

  private checkRoom(count: number, limit: number, items: string): void {
    if (count <= limit) return;
    const cause = `it has more than ${limit.toLocaleString("en")} ${items}`;
    throw new TreeallocError("too-large", `function ${this.name}: ${cause}`, {
      function: this.name,
    });
  }

  private checkValue(value: Value): void {
    if (!Number.isInteger(value) || value < 0 || value >= this.draft.valueClass.length) {
      this.fail(`${value} is not one of its values`);
    }
  }

  private checkBlock(block: Block): void {
    if (!Number.isInteger(block) || block < 0 || block >= this.draft.terminator.length) {
      this.fail(`${block} is not one of its blocks`);
    }
  }

  private nameOf(block: Block): string {
    return this.blockNames[block] ?? `b${block}`;
  }

  private fail(cause: string, line?: number): never {
    throw new TreeallocError("invalid-function", `function ${this.name}: ${cause}`, {
      function: this.name,
      line,
    });
  }
}
