// Prints one function from the model alone: with an assignment as x86, and else with its variables.

import { type Edit, type ValueLocation, sameLocation } from "../../../ir/allocation";
import type {
  Block,
  Edge,
  Instruction,
  InstructionInfo,
  Value,
  ValueOperand,
} from "../../../ir/model";
import { FreshNames } from "../../../support/fresh-names";
import type { ParsedFunction } from "../../document";
import type { Code } from "../flow/blocks";
import { oppositeJump } from "../instructions/control";
import { type Depths, END_OF_CODE, FALL_THROUGH, NO_RETURN } from "../instructions/step";
import { fail, type Statement, statementText } from "../syntax/statements";
import { registerText, VECTOR_SIZE } from "../target";
import { fillTemplate, type Note, noteOf } from "../template";
import { findDepths, type Reading, StackFrame } from "./frame";

/** What the functions of one file share while it is printed. */
export interface FileContext {
  readonly code: Code;
  readonly labels: FreshNames;
}

const LANDING = /^endbr/;

export class FunctionPrinter {
  private readonly fn: ParsedFunction["fn"];
  private readonly assignment: ParsedFunction["assignment"];
  /** A number stands for the start of that block, which gets a label only if it needs one. */
  private readonly lines: (string | Block)[] = [];
  private readonly labelOf = new Map<Block, string>();
  private readonly variableNames: string[];
  private readonly depths: readonly Depths[];
  private readonly frame?: StackFrame;
  /** Stands for the end of the function's code, like a block after the last. */
  private readonly end: Block;
  private readonly pinned = new Set<Statement>();
  private depth: Depths;

  constructor(
    { fn, assignment }: ParsedFunction,
    private readonly reading: Reading,
    private readonly context: FileContext,
  ) {
    this.fn = fn;
    this.assignment = assignment;
    this.end = fn.blockCount;
    this.depths = findDepths(fn, reading.notes);
    this.depth = this.depths[0];
    this.frame = assignment && new StackFrame(fn, assignment, reading, context.code.target);
    const names = new FreshNames();
    this.variableNames = Array.from({ length: assignment ? 0 : fn.valueCount }, (_, value) => {
      let name;
      do name = names.take(fn.value(value).name);
      while (context.code.dataSymbols.has(name));
      return name;
    });
  }

  print(): string[] {
    const { fn, lines } = this;
    const { entry, blocks } = this.reading.routine;
    // The function's own label comes before the prologue, so a jump back to the top needs another.
    const unplaced = new Set(
      blocks.flatMap((block) => (block !== entry && block.label?.name) || []),
    );
    const layout = [0, ...fn.blocksInLayout().filter((block) => block !== 0)];
    for (const block of layout.slice(1)) {
      if (unplaced.delete(fn.block(block).name)) this.labelOf.set(block, fn.block(block).name);
    }
    if (entry.label) lines.push(`${entry.label.name}:`);
    const opening = blocks
      .slice(1)
      .flatMap(({ steps }) => steps[0])
      .find(({ mnemonic }) => mnemonic !== FALL_THROUGH);
    if (opening && LANDING.test(opening.mnemonic)) this.add(opening.mnemonic);
    this.add(...(this.frame?.prologue() ?? []));
    layout.forEach((block, position) => this.addBlock(block, layout[position + 1] ?? this.end));
    lines.push(this.end);
    // A transform may have removed the code of a label that data names.
    for (const name of unplaced)
      if (this.context.code.addressTaken.has(name)) lines.push(`${name}:`);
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
      const info = this.fn.instruction(instruction);
      // An indirect jump must land on this very instruction.
      const isLanding = LANDING.test(info.opcode);
      const isHoisted =
        instruction === first &&
        this.fn.block(block).name === this.reading.routine.entry.label?.name;
      if (isLanding && !isHoisted) this.add(info.opcode);
      this.addEdits(this.assignment?.editsBefore(instruction));
      if (instruction === terminator) this.addEnd(instruction, info, edges, next);
      else if (info.copy) this.addCopy(instruction, info);
      else if (info.call) this.addCall(instruction, info);
      else if (!isLanding) this.addWithNeighbours(info, this.instructionText(instruction, info));
    }
  }

  /** Adds an instruction between the labels, prefixes and other instructions that must touch it. */
  private addWithNeighbours(info: InstructionInfo, text: string): void {
    const { leading = [], trailing } = noteOf(info, this.reading.notes) ?? {};
    const addStatement = (statement: Statement): void => {
      if (statement.kind === "label" && this.pinned.size === this.pinned.add(statement).size) {
        const cause = `a transform has copied the code at ${statement.name}, whose address the program uses; leave the transform out`;
        fail(statement, cause, "unsupported");
      }
      this.lines.push(statementText(statement));
    };
    leading.forEach(addStatement);
    this.add(text);
    if (trailing) addStatement(trailing);
  }

  private locationText(location: ValueLocation, size: number): string {
    if (location.kind === "register")
      return registerText(this.context.code.target, location.register, size);
    return (this.frame as StackFrame).slot(location.slot, this.depth);
  }

  /** A recomputation brings its own locations, by operand. */
  private operandsText(
    instruction: Instruction,
    info: InstructionInfo,
    locations?: ValueLocation[],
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
    locations?: ValueLocation[],
  ): string {
    return `${info.opcode} ${this.operandsText(instruction, info, locations)}`.trimEnd();
  }

  /** Always the whole register, whatever the text moved: the allocator relies on a true copy. */
  private addMove(from: ValueLocation, to: ValueLocation): void {
    const isVector = [from, to].some(
      (each) => each.kind === "register" && each.register.startsWith("xmm"),
    );
    const vectorMove = from.kind === to.kind ? "movaps" : "movups";
    const mnemonic = isVector ? vectorMove : `mov${this.context.code.target.suffix}`;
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
        ? registerText(this.context.code.target, value, size)
        : this.variableNames[value],
    );
    this.add(`${opcode} ${input}, ${result}`);
  }

  private addEdits(edits: readonly Edit[] = []): void {
    const register = (name: string): ValueLocation => ({ kind: "register", register: name });
    for (const edit of edits) {
      if (edit.kind === "swap") {
        this.add(`xchg${this.context.code.target.suffix} %${edit.first}, %${edit.second}`);
      } else if (edit.kind === "recompute") {
        // As in the text, the inputs come first.
        const { instruction, inputs = [], to } = edit;
        const locations = [...inputs, to].map(register);
        this.add(this.instructionText(instruction, this.fn.instruction(instruction), locations));
      } else {
        const from: ValueLocation =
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
    before: string[],
    spare: string[],
  ): void {
    let callee = this.operandsText(instruction, info);
    if (callee.startsWith("*") && before.length > 0 && !this.survives(callee, info, spare)) {
      const scratch = `%${this.take(spare, info)}`;
      if (callee !== `*${scratch}`)
        this.add(`mov${this.context.code.target.suffix} ${callee.slice(1)}, ${scratch}`);
      callee = `*${scratch}`;
    }
    this.add(...before);
    this.addWithNeighbours(info, `${info.opcode} ${callee}`.trimEnd());
  }

  /** Whether an operand names neither the stack nor a register that the inserted code may change. */
  private survives(operand: string, { call }: InstructionInfo, spare: readonly string[]): boolean {
    const { stackPointer, calleeSaved, scratch } = this.context.code.target;
    const changing = [
      stackPointer,
      ...(call ? [] : calleeSaved),
      ...scratch.filter((each) => !spare.includes(each)),
    ];
    return !changing.some((register) => operand.includes(`%${register}`));
  }

  /** The scratch registers that carry no argument. */
  private spareAt(info: InstructionInfo): string[] {
    const passed = noteOf(info, this.reading.notes)?.passed ?? [];
    return this.context.code.target.scratch.filter((register) => !passed.includes(register));
  }

  private take(spare: string[], { line = 1 }: InstructionInfo): string {
    const cause =
      "no register is free for the code that must come before this; pass an argument on the stack";
    return spare.shift() ?? fail({ line, column: 1 }, cause, "unsupported");
  }

  private addCall(instruction: Instruction, info: InstructionInfo): void {
    const note = noteOf(info, this.reading.notes) as Note;
    const spare = this.spareAt(info);
    const realignment = this.frame?.realignment(note, () => this.take(spare, info));
    this.addTransfer(instruction, info, realignment?.before ?? [], spare);
    // The text may be read again, and then must still say this.
    if (!this.assignment && note.pops !== undefined)
      this.add(`.cfi_adjust_cfa_offset ${-note.pops}`);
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
      const leaves = edges.length === 0 && opcode !== "ud2";
      this.addTransfer(
        instruction,
        info,
        (leaves && this.frame?.epilogue()) || [],
        this.spareAt(info),
      );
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
