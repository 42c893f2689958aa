import type { Assignment, Edit, ValueLocation } from "../../ir/allocation";
import type { IrFunction } from "../../ir/function";
import type {
  Block,
  Edge,
  Instruction,
  InstructionFacts,
  Operand,
  Value,
  ValueOperand,
} from "../../ir/model";
import { GENERAL_CLASS, type Machine } from "../../targets/machine";
import { isBuiltIn } from "../../targets/names";
import type { ParsedFunction } from "../document";
import { findUndefinedReads } from "../undefined-reads";
import { impliedFacts, isImpliedPure } from "./implied";
import { quote, quoteKeyword } from "./scanner";

/** The builder lets names repeat; the text cannot. */
function distinct(count: number, nameOf: (index: number) => string): string[] {
  const taken = new Set<string>();
  return Array.from({ length: count }, (_, index) => {
    let name = nameOf(index);
    while (taken.has(name)) name += `.${index}`;
    taken.add(name);
    return quote(name);
  });
}

function enclose(
  open: string,
  items: readonly (string | false | undefined)[],
  close: string,
): string {
  const present = items.filter(Boolean);
  return present.length === 0 ? "" : open + present.join(", ") + close;
}

function factList({
  copy,
  vanishes,
  cheap,
  pure,
  folds,
  commutes,
  call,
  returnsTwice,
  clobbers = [],
}: InstructionFacts): string {
  const clobbered = clobbers.map((register) => `$${quoteKeyword(register)}`).join(" ");
  const facts = [
    copy && "copy",
    vanishes && "vanishes",
    cheap && "cheap",
    pure && "pure",
    folds && "folds",
    commutes && "commutes",
    call && "call",
    returnsTwice && "returns_twice",
  ];
  return enclose("[", [...facts, clobbered && `clobbers ${clobbered}`], "]") || "[]";
}

function printLocation(location: ValueLocation | undefined): string {
  if (!location) return "";
  return location.kind === "slot" ? `@[${location.slot}]` : `@${quoteKeyword(location.register)}`;
}

class FunctionPrinter {
  private readonly lines: string[] = [];
  private readonly valueNames: string[];
  private readonly blockNames: string[];
  private readonly mentioned = new Set<Value>();

  constructor(
    private readonly fn: IrFunction,
    private readonly assignment?: Assignment,
  ) {
    this.valueNames = distinct(fn.valueCount, (value) => fn.value(value).name);
    this.blockNames = distinct(fn.blockCount, (block) => fn.block(block).name);
  }

  print(): string {
    const { fn, assignment, lines } = this;
    lines.push(`${assignment ? "allocated " : ""}function @${quote(fn.name)} {`);
    this.addList(
      "reserve",
      fn.reserved.map((register) => `$${quoteKeyword(register)}`),
    );
    this.addList(
      "undefined",
      this.undefinedValues().map((value) => this.value(value)),
    );
    if (assignment) this.addFrame(assignment);
    this.addBlock(0);
    for (const block of fn.blocksInLayout()) if (block !== 0) this.addBlock(block);
    lines.push("}\n");
    return lines.join("\n");
  }

  private addList(word: string, items: readonly string[]): void {
    if (items.length > 0) this.lines.push(`  ${word} ${items.join(", ")}`);
  }

  /** Those that the reader would refuse: never defined, or read where no definition reaches. */
  private undefinedValues(): Value[] {
    const { fn } = this;
    const read = new Set<Value>();
    const defined = new Set<Value>();
    for (let block = 0; block < fn.blockCount; block++) {
      for (const parameter of fn.block(block).parameters) defined.add(parameter);
    }
    for (let edge = 0; edge < fn.edgeCount; edge++) {
      for (const argument of fn.edge(edge).arguments) read.add(argument);
    }
    for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
      for (const operand of fn.instruction(instruction).operands) {
        if (operand.role === "literal" || typeof operand.value === "string") continue;
        (operand.role === "def" ? defined : read).add(operand.value);
      }
    }
    for (const { value } of findUndefinedReads(fn)) defined.delete(value);
    const names = this.valueNames;
    return [...read]
      .filter((value) => !defined.has(value))
      .sort((a, b) => (names[a] < names[b] ? -1 : 1));
  }

  private addFrame({ frame, calleeSaved }: Assignment): void {
    if (frame.slots.length > 0)
      this.lines.push(`  frame size ${frame.size} align ${frame.alignment}`);
    frame.slots.forEach(({ size, alignment, offset }, slot) => {
      this.lines.push(`  slot [${slot}] size ${size} align ${alignment} at ${offset}`);
    });
    this.addList("saves", calleeSaved.map(quoteKeyword));
  }

  /** The class appears at the first mention, unless it is the default. */
  private value(value: Value): string {
    const name = `%${this.valueNames[value]}`;
    if (this.mentioned.has(value)) return name;
    this.mentioned.add(value);
    const registerClass = this.fn.value(value).class;
    return registerClass === GENERAL_CLASS ? name : `${name}:${quoteKeyword(registerClass)}`;
  }

  private addBlock(block: Block): void {
    const { fn, assignment, lines } = this;
    const { parameters, first, terminator, edges } = fn.block(block);
    const received = parameters.map(
      (value, index) =>
        this.value(value) +
        printLocation(block === 0 ? assignment?.parameterLocation(index) : undefined),
    );
    lines.push(`${this.blockNames[block]}${enclose("(", received, ")")}:`);
    for (let instruction = first; instruction <= terminator; instruction++) {
      for (const edit of assignment?.editsBefore(instruction) ?? [])
        lines.push(`  + ${this.edit(edit)}`);
      const text = this.instruction(instruction);
      const successors = instruction === terminator ? edges.map((edge) => this.edge(edge)) : [];
      lines.push(`  ${text}${enclose(" -> ", successors, "")}`);
    }
    edges.forEach((edge, index) => {
      for (const edit of assignment?.editsOn(edge) ?? [])
        lines.push(`  + edge ${index}: ${this.edit(edit)}`);
    });
  }

  private instruction(instruction: Instruction): string {
    const info = this.fn.instruction(instruction);
    const { opcode, operands } = info;
    const firstInput = operands.findIndex(({ role }) => role !== "def");
    const resultCount = firstInput < 0 ? operands.length : firstInput;
    const texts = operands.map((operand, index) =>
      this.operand(
        operand,
        index < resultCount ? "def" : "use",
        this.assignment?.location(instruction, index),
      ),
    );
    const facts = factList(isImpliedPure(opcode, info) ? { ...info, pure: false } : info);
    return (
      enclose("", texts.slice(0, resultCount), " = ") +
      quoteKeyword(opcode) +
      enclose(" ", texts.slice(resultCount), "") +
      (facts === factList(impliedFacts(opcode, operands)) ? "" : ` ${facts}`)
    );
  }

  private operand(
    operand: Operand,
    usualRole: string,
    location: ValueLocation | undefined,
  ): string {
    if (operand.role === "literal") {
      return typeof operand.literal === "string"
        ? `@${quote(operand.literal)}`
        : `${operand.literal}`;
    }
    const { value, role, tiedTo } = operand;
    const named = (option: "fixed" | "class" | "view"): string | false =>
      operand[option] !== undefined && `${option} ${quoteKeyword(operand[option])}`;
    const options = [
      role !== usualRole && role,
      named("fixed"),
      named("class"),
      tiedTo !== undefined && `tied ${tiedTo}`,
      operand.place,
      operand.early && "early",
      operand.late && "late",
      named("view"),
      operand.part !== undefined && `part ${operand.part}`,
    ];
    const name =
      typeof value === "string"
        ? `$${quoteKeyword(value)}`
        : this.value(value) + printLocation(location);
    return name + enclose("{", options, "}");
  }

  private edge(edge: Edge): string {
    const { target, arguments: passed, weight, kind } = this.fn.edge(edge);
    return (
      this.blockNames[target] +
      enclose(
        "(",
        passed.map((value) => this.value(value)),
        ")",
      ) +
      enclose("{", [kind !== "normal" && kind, weight !== undefined && `weight ${weight}`], "}")
    );
  }

  private edit(edit: Edit): string {
    let { value } = edit;
    let places: string[];
    if (edit.kind === "move") places = [quoteKeyword(edit.to), quoteKeyword(edit.from)];
    else if (edit.kind === "load") places = [quoteKeyword(edit.to), `[${edit.slot}]`];
    else if (edit.kind === "store") places = [`[${edit.slot}]`, quoteKeyword(edit.from)];
    else if (edit.kind === "swap") places = [quoteKeyword(edit.first), quoteKeyword(edit.second)];
    else {
      const { operands } = this.fn.instruction(edit.instruction);
      value = (operands.find(({ role }) => role === "def") as ValueOperand).value as Value;
      places = [edit.to, ...(edit.inputs ?? [])].map(quoteKeyword);
    }
    if (value !== undefined) places.push(this.value(value));
    return `${edit.kind}.${edit.size} ${places.join(", ")}`;
  }
}

/** Prints functions as `.ir` text, with a `target` line if the machine is a built-in one. */
export function printIr(functions: readonly ParsedFunction[], machine?: Machine): string {
  const parts = functions.map(({ fn, assignment }) => new FunctionPrinter(fn, assignment).print());
  if (machine && isBuiltIn(machine)) parts.unshift(`target ${machine.name}\n`);
  return parts.join("\n");
}
