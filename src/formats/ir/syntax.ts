// The grammar of labels and instructions. Values and blocks are still names here.

import type { ValueLocation } from "../../ir/allocation";
import type { InstructionFacts, OperandOptions, Successor, ValueOperand } from "../../ir/model";
import type { Scanner } from "./scanner";

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

export interface ValueSyntax {
  readonly name: string;
  readonly class?: string;
  readonly location?: ValueLocation;
  readonly column: number;
}

export type OperandSyntax =
  | { readonly literal: bigint | string }
  | {
      /** A string is a physical register. */
      readonly value: ValueSyntax | string;
      readonly role: ValueOperand["role"];
      readonly options: OperandOptions;
    };

export interface EdgeSyntax extends Pick<Successor, "kind" | "weight"> {
  readonly label: string;
  readonly column: number;
  readonly arguments: readonly ValueSyntax[];
}

export interface InstructionSyntax {
  readonly opcode: string;
  readonly operands: readonly OperandSyntax[];
  readonly facts?: InstructionFacts;
  readonly edges: readonly EdgeSyntax[];
}

export interface LabelSyntax {
  readonly name: string;
  readonly parameters: readonly ValueSyntax[];
}

const LABEL = /(?:[\w.]+|"(?:[^"\\]|\\.)*")\s*[(:]/y;

export function readSlot(scanner: Scanner): number {
  scanner.expect("[");
  const slot = Number(scanner.integer("a slot number"));
  scanner.expect("]");
  return slot;
}

function readLocation(scanner: Scanner): ValueLocation {
  if (scanner.sees("[")) return { kind: "slot", slot: readSlot(scanner) };
  return { kind: "register", register: scanner.keyword("a register or a slot") };
}

export function readValue(scanner: Scanner): ValueSyntax {
  const { column } = scanner;
  if (!scanner.accept("%")) scanner.expected("a value, such as %x");
  const name = scanner.name("the name of a value");
  const registerClass = scanner.accept(":") ? scanner.keyword("a register class") : undefined;
  const location = scanner.accept("@") ? readLocation(scanner) : undefined;
  return { name, class: registerClass, location, column };
}

function readOperand(scanner: Scanner, role: ValueOperand["role"]): OperandSyntax {
  if (scanner.accept("@")) return { literal: scanner.name("a symbol") };
  if (!scanner.sees("%") && !scanner.sees("$")) {
    return { literal: scanner.integer("an operand: %value, $register, @symbol or an integer") };
  }
  const value = scanner.accept("$") ? scanner.keyword("a register") : readValue(scanner);
  const options: Writable<OperandOptions> = {};
  function readOption(): void {
    const { column } = scanner;
    const word = scanner.keyword("an operand option");
    if (word === "def" || word === "modify") role = word;
    else if (word === "stack" || word === "any") options.place = word;
    else if (word === "early" || word === "late") options[word] = true;
    else if (word === "part") options.part = Number(scanner.integer("the index of a part"));
    else if (word === "tied") options.tiedTo = Number(scanner.integer("the index of an operand"));
    else if (word === "fixed" || word === "class" || word === "view") {
      options[word] = scanner.keyword(`a name after ${word}`);
    } else {
      const known = "def, modify, fixed, class, tied, stack, any, early, late, view and part";
      scanner.fail(`unknown operand option ${word}; there are ${known}`, column);
    }
  }
  if (scanner.accept("{")) scanner.list(readOption, "}");
  return { value, role, options };
}

function readFacts(scanner: Scanner): InstructionFacts {
  const facts: Writable<InstructionFacts> = {};
  scanner.list(() => {
    const { column } = scanner;
    const word = scanner.keyword("a fact");
    if (
      word === "copy" ||
      word === "vanishes" ||
      word === "cheap" ||
      word === "pure" ||
      word === "folds" ||
      word === "commutes" ||
      word === "call"
    )
      facts[word] = true;
    else if (word === "returns_twice") facts.returnsTwice = true;
    else if (word === "clobbers") {
      const clobbers = [];
      while (scanner.accept("$")) clobbers.push(scanner.keyword("a register"));
      facts.clobbers = clobbers;
    } else {
      scanner.fail(
        `unknown fact ${word}; there are copy, vanishes, cheap, pure, folds, commutes, call, returns_twice and clobbers`,
        column,
      );
    }
  }, "]");
  return facts;
}

function readValues(scanner: Scanner): ValueSyntax[] {
  return scanner.accept("(") ? scanner.list(() => readValue(scanner), ")") : [];
}

function readEdge(scanner: Scanner): EdgeSyntax {
  const { column } = scanner;
  const edge: Writable<EdgeSyntax> = {
    column,
    label: scanner.name("a label"),
    arguments: readValues(scanner),
  };
  function readOption(): void {
    if (scanner.acceptWord("weight")) edge.weight = scanner.number("a weight");
    else if (scanner.acceptWord("exception")) edge.kind = "exception";
    else if (scanner.acceptWord("indirect")) edge.kind = "indirect";
    else scanner.expected("weight, exception or indirect");
  }
  if (scanner.accept("{")) scanner.list(readOption, "}");
  return edge;
}

export function readLabel(scanner: Scanner): LabelSyntax | undefined {
  if (!scanner.matches(LABEL)) return undefined;
  const label = { name: scanner.name("a label"), parameters: readValues(scanner) };
  scanner.expect(":");
  return label;
}

export function readInstruction(scanner: Scanner): InstructionSyntax {
  let results: OperandSyntax[] = [];
  if (scanner.sees("%") || scanner.sees("$")) {
    results = scanner.list(() => readOperand(scanner, "def"));
    scanner.expect("=");
  }
  const opcode = scanner.keyword("an operation");
  const hasInputs = !scanner.atEnd && !scanner.sees("[") && !scanner.sees("->");
  const inputs = hasInputs ? scanner.list(() => readOperand(scanner, "use")) : [];
  const facts = scanner.accept("[") ? readFacts(scanner) : undefined;
  const edges = scanner.accept("->") ? scanner.list(() => readEdge(scanner)) : [];
  scanner.expectEnd();
  return { opcode, operands: results.concat(inputs), facts, edges };
}
