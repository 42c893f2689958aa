// Prints one function from the model alone: with an assignment as x86, and else with its variables.

import { type Edit, type Location, sameLocation } from "../../ir/allocation";
import type {
  Block,
  Edge,
  Instruction,
  InstructionInfo,
  Value,
  ValueOperand,
} from "../../ir/model";
import { FreshNames } from "../../support/fresh-names";
import type { ParsedFunction } from "../document";
import { END_OF_CODE, NO_RETURN } from "./blocks";
import { findDepths, StackFrame } from "./frame";
import { oppositeJump } from "./opcodes";
import type { FunctionText, Outline } from "./outline";
import { registerText, type Target, VECTOR_SIZE } from "./target";
import { fillTemplate } from "./template";

/** What the functions of one file share while it is printed. */
export interface FileContext {
  readonly file: Outline;
  readonly target: Target;
  readonly labels: FreshNames;
}

export class FunctionPrinter {
  private readonly fn: ParsedFunction["fn"];
  private readonly assignment: ParsedFunction["assignment"];
  /** A number stands for the start of that block, which gets a label only if it needs one. */
  private readonly lines: (string | Block)[] = [];
  private readonly labelOf = new Map<Block, string>();
  private readonly variableNames: string[];
  private readonly depths: Int32Array;
  private readonly frame?: StackFrame;
  /** Stands for the end of the function's code, like a block after the last. */
  private readonly end: Block;
  private depth = 0;

  constructor(
    { fn, assignment }: ParsedFunction,
    private readonly text: FunctionText,
    private readonly context: FileContext,
  ) {
    this.fn = fn;
    this.assignment = assignment;
    this.end = fn.blockCount;
    this.depths = findDepths(fn);
    this.frame = assignment && new StackFrame(fn, assignment, this.depths, context.target);
    const names = new FreshNames(assignment ? [] : context.file.dataSymbols);
    this.variableNames = Array.from({ length: fn.valueCount }, (_, value) =>
      names.take(fn.value(value).name),
    );
  }

  print(): string[] {
    const { fn, text, lines } = this;
    // The function's own label comes before the prologue, so a jump back to the top needs another.
    const unplaced = new Set(
      text.body
        .filter((each) => each.kind === "label" && each !== text.label)
        .map(({ name }) => name),
    );
    const layout = [0, ...fn.blocksInLayout().filter((block) => block !== 0)];
    for (const block of layout.slice(1)) {
      if (unplaced.delete(fn.block(block).name)) this.labelOf.set(block, fn.block(block).name);
    }
    if (text.label) lines.push(`${text.label.name}:`);
    this.add(...(this.frame?.prologue() ?? []));
    layout.forEach((block, position) => this.addBlock(block, layout[position + 1] ?? this.end));
    lines.push(this.end);
    // Data may still name the label of code that was dropped.
    for (const name of unplaced)
      if (this.context.file.addressTaken.has(name)) lines.push(`${name}:`);
    return lines.flatMap((line) =>
      typeof line === "string" ? line : this.labelOf.has(line) ? `${this.labelOf.get(line)}:` : [],
    );
  }

  private add(...instructions: string[]): void {
    for (const instruction of instructions) this.lines.push(`    ${instruction}`);
  }

  private label(block: Block): string {
    if (!this.labelOf.has(block)) {
      const name = block === this.end ? "end" : this.fn.block(block).name.replace(/^\.L/, "");
      this.labelOf.set(block, this.context.labels.take(`.L${name}`));
    }
    return this.labelOf.get(block) as string;
  }

  private addBlock(block: Block, next: Block): void {
    const { first, terminator, edges } = this.fn.block(block);
    this.lines.push(block);
    for (let instruction = first; instruction <= terminator; instruction++) {
      this.depth = this.depths[instruction];
      this.addEdits(this.assignment?.editsBefore(instruction));
      const info = this.fn.instruction(instruction);
      if (instruction === terminator) this.addEnd(instruction, info, edges, next);
      else if (info.copy) this.addCopy(instruction, info);
      else if (info.call) this.addCall(instruction, info);
      else this.add(this.instructionText(instruction, info));
    }
  }

  private locationText(location: Location, size: number): string {
    if (location.kind === "register")
      return registerText(this.context.target, location.register, size);
    return (this.frame as StackFrame).slot(location.slot, this.depth);
  }

  /** A recomputation brings its own locations, by operand. */
  private operandsText(
    instruction: Instruction,
    info: InstructionInfo,
    locations?: Location[],
  ): string {
    return fillTemplate(info, this.frame?.bytes ?? 0, (index, size) => {
      const location = locations?.[index] ?? this.assignment?.location(instruction, index);
      if (location) return this.locationText(location, size);
      return this.variableNames[(info.operands[index] as ValueOperand).value as Value];
    });
  }

  private instructionText(
    instruction: Instruction,
    info: InstructionInfo,
    locations?: Location[],
  ): string {
    return `${info.opcode} ${this.operandsText(instruction, info, locations)}`.trimEnd();
  }

  /** Always the whole register, whatever the text moved: the allocator relies on a true copy. */
  private addMove(from: Location, to: Location): void {
    const isVector = [from, to].some(
      (each) => each.kind === "register" && each.register.startsWith("xmm"),
    );
    const vectorMove = from.kind === to.kind ? "movaps" : "movups";
    const mnemonic = isVector ? vectorMove : `mov${this.context.target.suffix}`;
    this.add(
      `${mnemonic} ${this.locationText(from, VECTOR_SIZE)}, ${this.locationText(to, VECTOR_SIZE)}`,
    );
  }

  private addCopy(instruction: Instruction, { opcode, operands }: InstructionInfo): void {
    const [to, from] = [0, 1].map((index) => this.assignment?.location(instruction, index));
    if (to && from) {
      if (!sameLocation(to, from)) this.addMove(from, to);
      return;
    }
    const size = { movb: 1, movw: 2, movl: 4 }[opcode] ?? VECTOR_SIZE;
    const [result, input] = (operands as ValueOperand[]).map(({ value }) =>
      typeof value === "string"
        ? registerText(this.context.target, value, size)
        : this.variableNames[value],
    );
    this.add(`${opcode} ${input}, ${result}`);
  }

  private addEdits(edits: readonly Edit[] = []): void {
    const register = (name: string): Location => ({ kind: "register", register: name });
    for (const edit of edits) {
      if (edit.kind === "swap") {
        this.add(`xchg${this.context.target.suffix} %${edit.first}, %${edit.second}`);
      } else if (edit.kind === "recompute") {
        // As in the text, the inputs come first.
        const { instruction, inputs = [], to } = edit;
        const locations = [...inputs, to].map(register);
        this.add(this.instructionText(instruction, this.fn.instruction(instruction), locations));
      } else {
        const from: Location =
          edit.kind === "load" ? { kind: "slot", slot: edit.slot } : register(edit.from);
        this.addMove(
          from,
          edit.kind === "store" ? { kind: "slot", slot: edit.slot } : register(edit.to),
        );
      }
    }
  }

  /** Adds a call or a jump after code that moves the stack, and so may hide its operand. */
  private addTransfer(
    instruction: Instruction,
    info: InstructionInfo,
    before: string[] = [],
  ): void {
    const { suffix, scratch } = this.context.target;
    let callee = this.operandsText(instruction, info);
    if (callee.startsWith("*") && before.length > 0) {
      if (callee !== `*%${scratch}`) this.add(`mov${suffix} ${callee.slice(1)}, %${scratch}`);
      callee = `*%${scratch}`;
    }
    this.add(...before, `${info.opcode} ${callee}`.trimEnd());
  }

  private addCall(instruction: Instruction, info: InstructionInfo): void {
    const realignment = this.frame?.realignment(this.depth);
    this.addTransfer(instruction, info, realignment?.before);
    this.add(...(realignment?.after ?? []));
  }

  private addEnd(
    instruction: Instruction,
    info: InstructionInfo,
    edges: readonly Edge[],
    next: Block,
  ): void {
    const { opcode } = info;
    if (oppositeJump(opcode)) {
      this.addBranch(opcode, edges, next);
    } else if (edges.length === 1 && this.fn.edge(edges[0]).kind === "normal") {
      this.addEdge(edges[0], next);
    } else if (opcode === END_OF_CODE) {
      this.add(...(this.frame?.epilogue() ?? []));
      if (next !== this.end) this.add(`jmp ${this.label(this.end)}`);
    } else if (opcode !== NO_RETURN) {
      const leaves = edges.length === 0 && (opcode === "ret" || opcode === "jmp");
      this.addTransfer(instruction, info, leaves ? this.frame?.epilogue() : []);
    }
  }

  private addEdge(edge: Edge, next?: Block): void {
    const { target } = this.fn.edge(edge);
    this.addEdits(this.assignment?.editsOn(edge));
    if (target !== next) this.add(`jmp ${this.label(target)}`);
  }

  /** The edge that the jump takes must be free of code. If neither is, it jumps over one's code. */
  private addBranch(opcode: string, [taken, other]: readonly Edge[], next: Block): void {
    const isBare = (edge: Edge): boolean => !this.assignment?.editsOn(edge).length;
    const targetOf = (edge: Edge): Block => this.fn.edge(edge).target;
    if (isBare(other) && (!isBare(taken) || targetOf(taken) === next)) {
      this.add(`${oppositeJump(opcode)} ${this.label(targetOf(other))}`);
      return this.addEdge(taken, next);
    }
    if (isBare(taken)) {
      this.add(`${opcode} ${this.label(targetOf(taken))}`);
    } else {
      const skip = this.context.labels.take(".Lskip");
      this.add(`${oppositeJump(opcode)} ${skip}`);
      this.addEdge(taken);
      this.lines.push(`${skip}:`);
    }
    this.addEdge(other, next);
  }
}
