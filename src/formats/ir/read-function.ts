// Reads the body of one function. A first pass declares its blocks and notes the classes of its
// values, since both may be mentioned before they are introduced.

import { atLine, TreeallocError } from "../../errors";
import type { ValueLocation } from "../../ir/allocation";
import { FunctionBuilder } from "../../ir/builder";
import type { IrFunction } from "../../ir/function";
import type { Block, Operand, Successor, Value } from "../../ir/model";
import { didYouMean } from "../../support/nearest";
import type { ParsedFunction } from "../document";
import { findUndefinedReads } from "../undefined-reads";
import { impliedFacts, isImpliedPure } from "./implied";
import { type PendingEdit, readEdit, TextAssignment } from "./read-assignment";
import { Scanner } from "./scanner";
import {
  type InstructionSyntax,
  type LabelSyntax,
  type OperandSyntax,
  readInstruction,
  readLabel,
  readValue,
  type ValueSyntax,
} from "./syntax";

const CLASS_NOTE =
  /;.*|%\s*([\w.]+|"(?:[^"\\]|\\.)*")\s*:\s*([\w.]+|"(?:[^"\\]|\\.)*")|"(?:[^"\\]|\\.)*"?/g;

interface ValueRecord {
  readonly value: Value;
  readonly class?: string;
  /** Where it was first read, until a definition turns up. */
  undefinedAt?: { line: number; column: number };
  isDefined: boolean;
}

export class FunctionReader {
  private readonly builder: FunctionBuilder;
  private readonly assignment = new TextAssignment();
  private readonly classes = new Map<string, string>();
  private readonly values = new Map<string, ValueRecord>();
  private readonly blocks = new Map<string, Block>();
  private readonly declaredUndefined = new Set<Value>();
  private line = 0;
  /** The latest instruction. Only the next line tells whether it ends its block. */
  private held?: { syntax: InstructionSyntax; line: number };
  private openLabel?: { name: string; line: number };
  private instructionCount = 0;
  private edgeCount = 0;

  constructor(
    name: string,
    private readonly isAllocated: boolean,
  ) {
    this.builder = new FunctionBuilder(name);
  }

  /** Reads `lines` from `start` up to, but without, `end`. */
  read(lines: readonly string[], start: number, end: number): ParsedFunction {
    const eachLine = (action: (scanner: Scanner, text: string) => void): void => {
      for (this.line = start + 1; this.line <= end; this.line++) {
        action(new Scanner(lines[this.line - 1], this.line), lines[this.line - 1]);
      }
    };
    return atLine(
      () => this.line,
      () => {
        eachLine((_, text) => this.noteClasses(text));
        eachLine((scanner) => this.declareBlock(scanner));
        eachLine((scanner) => this.readLine(scanner));
        this.endBlock();
        this.checkDefinitions();
        const fn = this.builder.build();
        this.checkOrder(fn, lines);
        return this.isAllocated ? { fn, assignment: this.assignment } : { fn };
      },
    );
  }

  private noteClasses(text: string): void {
    if (!text.includes(":")) return;
    for (const [, name, registerClass] of text.matchAll(CLASS_NOTE)) {
      if (!name) continue;
      const key = new Scanner(name, this.line).name("a name");
      if (!this.classes.has(key))
        this.classes.set(key, new Scanner(registerClass, this.line).keyword("a class"));
    }
  }

  private declareBlock(scanner: Scanner): void {
    const { column } = scanner;
    const label = readLabel(scanner);
    if (!label) return;
    if (this.blocks.has(label.name))
      scanner.fail(`the label ${label.name} is defined twice`, column);
    const parameters = label.parameters.map((syntax) => this.valueOf(syntax, this.line, true));
    this.blocks.set(label.name, this.builder.block(parameters, label.name));
  }

  private valueOf(syntax: ValueSyntax, line: number, defines: boolean): Value {
    const { name, column } = syntax;
    let record = this.values.get(name);
    if (!record) {
      const registerClass = this.classes.get(name);
      record = {
        value: this.builder.value(registerClass, name),
        class: registerClass,
        isDefined: false,
      };
      this.values.set(name, record);
    }
    if (syntax.class !== undefined && syntax.class !== record.class) {
      const cause = `%${name} is given the classes ${record.class} and ${syntax.class}`;
      throw new TreeallocError("syntax", cause, { line, column });
    }
    if (defines) record.isDefined = true;
    else record.undefinedAt ??= { line, column };
    return record.value;
  }

  private checkDefinitions(): void {
    for (const [name, { isDefined, undefinedAt }] of this.values) {
      if (isDefined) continue;
      const defined = [...this.values].filter(([, each]) => each.isDefined).map(([each]) => each);
      const hint = didYouMean(name, defined, "%");
      const cause = `%${name} is read but never defined${hint}; ${cureForUndefined(name)}`;
      throw new TreeallocError("syntax", cause, undefinedAt);
    }
  }

  private checkOrder(fn: IrFunction, lines: readonly string[]): void {
    const read = findUndefinedReads(fn).find(({ value }) => !this.declaredUndefined.has(value));
    if (!read) return;
    const { name } = fn.value(read.value);
    const line = fn.instruction(read.instruction).line as number;
    // Columns are not kept, so the line is read again.
    const scanner = new Scanner(lines[line - 1], line);
    readLabel(scanner);
    const { operands, edges } = readInstruction(scanner);
    const inputs = operands.flatMap((each) =>
      "literal" in each || each.role === "def" || typeof each.value === "string" ? [] : each.value,
    );
    const syntax = [...inputs, ...edges.flatMap((edge) => edge.arguments)].find(
      (each) => each.name === name,
    );
    scanner.fail(
      `%${name} is read before any definition; ${cureForUndefined(name)}`,
      syntax?.column,
    );
  }

  private readLine(scanner: Scanner): void {
    const label = readLabel(scanner);
    if (label) this.beginBlock(label);
    if (scanner.atEnd) return;
    if (!this.openLabel) this.readHeader(scanner);
    else if (scanner.accept("+")) this.readEditLine(scanner);
    else {
      if (this.held?.syntax.edges.length)
        scanner.fail("expected a label: the line before ends its block");
      this.release(false);
      this.held = { syntax: readInstruction(scanner), line: scanner.line };
    }
  }

  private readHeader(scanner: Scanner): void {
    if (this.isAllocated && this.assignment.readHeader(scanner)) return;
    if (scanner.acceptWord("reserve")) {
      scanner.list(() => {
        scanner.expect("$");
        this.builder.reserve(scanner.keyword("a register"));
      });
    } else if (scanner.acceptWord("undefined")) {
      scanner.list(() =>
        this.declaredUndefined.add(this.valueOf(readValue(scanner), scanner.line, true)),
      );
    } else {
      scanner.expected('a label, such as "entry:"');
    }
    scanner.expectEnd();
  }

  private readEditLine(scanner: Scanner): void {
    if (!this.isAllocated) scanner.fail('only an "allocated function" has edits');
    let lists: Map<number, PendingEdit[]> = this.assignment.before;
    let point = this.instructionCount + (this.held ? 1 : 0);
    if (scanner.acceptWord("edge")) {
      const index = Number(scanner.integer("the index of an edge"));
      if (!this.held?.syntax.edges[index])
        scanner.fail(`the instruction above has no edge ${index}`);
      scanner.expect(":");
      lists = this.assignment.onEdge;
      point = this.edgeCount + index;
    }
    if (!lists.has(point)) lists.set(point, []);
    lists
      .get(point)
      ?.push(readEdit(scanner, (syntax) => this.valueOf(syntax, scanner.line, false)));
    scanner.expectEnd();
  }

  private beginBlock({ name, parameters }: LabelSyntax): void {
    if (this.openLabel) this.endBlock();
    else this.assignment.parameterLocations = parameters.map(({ location }) => location);
    this.builder.begin(this.blocks.get(name) as Block);
    this.openLabel = { name, line: this.line };
  }

  private endBlock(): void {
    if (!this.openLabel) return;
    const { name, line } = this.openLabel;
    if (!this.held) throw new TreeallocError("syntax", `the block ${name} is empty`, { line });
    if (this.assignment.before.has(this.instructionCount + 1)) {
      throw new TreeallocError("syntax", 'an edit after the end of a block needs "edge N:"', {
        line: this.held.line,
      });
    }
    this.release(true);
  }

  private release(endsBlock: boolean): void {
    if (!this.held) return;
    const { syntax, line } = this.held;
    const instruction = this.instructionCount++;
    const operands = syntax.operands.map((operand): Operand => {
      if ("literal" in operand) return { role: "literal", literal: operand.literal };
      const { value: named, role, options } = operand;
      const value = typeof named === "string" ? named : this.valueOf(named, line, role === "def");
      if (this.isAllocated && typeof value === "number" && role === "def") {
        this.assignment.definitionOf.set(value, instruction);
      }
      return { role, value, ...options };
    });
    if (this.isAllocated) this.assignment.locations.push(syntax.operands.map(locationOf));
    const facts = { ...(syntax.facts ?? impliedFacts(syntax.opcode, operands)), line };
    facts.pure ||= isImpliedPure(syntax.opcode, facts);
    if (endsBlock) this.builder.end(syntax.opcode, operands, this.successors(syntax, line), facts);
    else this.builder.emit(syntax.opcode, operands, facts);
    this.edgeCount += syntax.edges.length;
    this.held = undefined;
  }

  private successors({ edges }: InstructionSyntax, line: number): Successor[] {
    return edges.map(({ label, column, weight, kind, arguments: passed }) => {
      const target = this.blocks.get(label);
      if (target === undefined) {
        const hint = didYouMean(label, this.blocks.keys());
        throw new TreeallocError("syntax", `unknown label ${label}${hint}`, { line, column });
      }
      return {
        target,
        weight,
        kind,
        arguments: passed.map((each) => this.valueOf(each, line, false)),
      };
    });
  }
}

function cureForUndefined(name: string): string {
  return (
    "define it first, make it a parameter of the entry block, " +
    `or write "undefined %${name}" above the first label`
  );
}

function locationOf(operand: OperandSyntax): ValueLocation | undefined {
  if ("literal" in operand) return undefined;
  const { value } = operand;
  return typeof value === "string" ? { kind: "register", register: value } : value.location;
}
