// The text of a line of allocated code, in pieces that know their value and their register.
// The notation is that of `.ir`, unless the subject has its own.

import { type Edit, type ValueLocation, sameLocation } from "../ir/allocation";
import type { Block, Edge, Instruction, Value } from "../ir/model";
import type { Line } from "./excerpt";
import { markup, type Markup } from "./markup";
import type { Trace } from "./trace";
import { shorten } from "./wording";

export interface Token {
  readonly text: string;
  readonly style?: string;
  readonly value?: Value;
}

const ITEMS_SHOWN = 12;
const NAME_SHOWN = 40;

const plain = (text: string): Token => ({ text });
const named = (text: string, style: string): Token => ({ text: shorten(text, NAME_SHOWN), style });

function listed<Item>(items: readonly Item[], spell: (item: Item, at: number) => Token[]): Token[] {
  const tokens = items
    .slice(0, ITEMS_SHOWN)
    .flatMap((item, index) => [...(index > 0 ? [plain(", ")] : []), ...spell(item, index)]);
  const rest = items.length - ITEMS_SHOWN;
  return rest > 0 ? [...tokens, plain(`, and ${rest} more`)] : tokens;
}

function enclosed(open: string, tokens: Token[], close = ""): Token[] {
  return tokens.length === 0 ? [] : [plain(open), ...tokens, plain(close)];
}

export class Speller {
  /** A picture that shows the operands' locations in its own way can leave them out. */
  constructor(
    private readonly trace: Trace,
    private readonly withLocations: boolean,
  ) {}

  line(line: Line): Token[] {
    if (line.kind === "label") return this.label(line.block, line.isContinued);
    if (line.kind === "instruction") return this.instruction(line.instruction, line.block);
    if (line.kind === "edit") return this.edit(line.edit);
    if (line.kind === "omitted") return [named(`… ${line.what}`, "remark")];
    const { fn } = this.trace.subject;
    return [named(`on the edge to ${fn.block(fn.edge(line.edge).target).name}:`, "remark")];
  }

  /** The styles of the line as a whole. A copy whose two ends share a place is `dropped`. */
  styleOf(line: Line): string {
    if (line.kind === "edit") return `inserted ${line.edit.kind}`;
    if (line.kind !== "instruction") return line.kind;
    const { fn, assignment } = this.trace.subject;
    const at = (operand: number): ValueLocation | undefined =>
      assignment.location(line.instruction, operand);
    const isDropped = fn.instruction(line.instruction).copy && sameLocation(at(0), at(1));
    return isDropped ? "instruction dropped" : "instruction";
  }

  /** The source line of an instruction, or else its index, and a plus for an inserted one. */
  margin(line: Line): string {
    if (line.kind !== "instruction") return line.kind === "edit" ? "+" : "";
    return String(
      this.trace.subject.fn.instruction(line.instruction).line ?? `#${line.instruction}`,
    );
  }

  value(value: Value, location?: ValueLocation): Token[] {
    const { fn, notation } = this.trace.subject;
    const name = {
      ...named((notation?.valuePrefix ?? "%") + fn.value(value).name, "value"),
      value,
    };
    if (!location || !this.withLocations) return [name];
    const { text, style } =
      location.kind === "slot" ? this.slot(location.slot) : this.register(location.register);
    return [name, { text: `@${text}`, style }];
  }

  private register(register: string): Token {
    return named(register, `place ${this.trace.registers.styleOf(register)}`);
  }

  private slot(slot: number): Token {
    return named(`[${slot}]`, "place memory");
  }

  private label(block: Block, isContinued: boolean): Token[] {
    const { fn, assignment } = this.trace.subject;
    const { name, parameters } = fn.block(block);
    if (isContinued) return [named(name, "name"), named(", continued", "remark")];
    const received = listed(parameters, (value, index) =>
      this.value(value, block === 0 ? assignment.parameterLocation(index) : undefined),
    );
    return [named(name, "name"), ...enclosed("(", received, ")"), plain(":")];
  }

  private instruction(instruction: Instruction, block: Block): Token[] {
    const { fn, assignment, notation } = this.trace.subject;
    const info = fn.instruction(instruction);
    const { opcode, operands } = info;
    const spell = (index: number): Token[] => {
      const operand = operands[index];
      if (operand.role === "literal") return [named(String(operand.literal), "literal")];
      if (typeof operand.value === "number") {
        return this.value(operand.value, assignment.location(instruction, index));
      }
      return [
        {
          ...this.register(operand.value),
          text: (notation?.registerPrefix ?? "$") + operand.value,
        },
      ];
    };
    const { terminator, edges } = fn.block(block);
    const targets = listed(instruction === terminator ? edges : [], (edge) => this.edge(edge));
    const pieces = notation?.operands(info);
    const indices = pieces ? [] : [...operands.keys()];
    const isResult = (index: number): boolean => operands[index].role === "def";
    const inputs = pieces
      ? pieces.flatMap((piece) => (typeof piece === "string" ? plain(piece) : spell(piece)))
      : listed(
          indices.filter((index) => !isResult(index)),
          spell,
        );
    return [
      ...enclosed("", listed(indices.filter(isResult), spell), " = "),
      named(opcode, "opcode"),
      ...enclosed(" ", inputs),
      ...enclosed(" → ", targets),
    ];
  }

  private edge(edge: Edge): Token[] {
    const { fn } = this.trace.subject;
    const { target, arguments: passed } = fn.edge(edge);
    const values = listed(passed, (value) => this.value(value));
    return [named(fn.block(target).name, "name"), ...enclosed("(", values, ")")];
  }

  private edit(edit: Edit): Token[] {
    let places: Token[];
    if (edit.kind === "swap") {
      places = [this.register(edit.first), plain(" ↔ "), this.register(edit.second)];
    } else if (edit.kind === "recompute") {
      const inputs = listed(edit.inputs ?? [], (register) => [this.register(register)]);
      places = [...enclosed("", inputs, " "), plain("→ "), this.register(edit.to)];
    } else {
      const from = edit.kind === "load" ? this.slot(edit.slot) : this.register(edit.from);
      const to = edit.kind === "store" ? this.slot(edit.slot) : this.register(edit.to);
      places = [from, plain(" → "), to];
    }
    const concerned =
      edit.value === undefined || edit.kind === "swap" ? [] : this.value(edit.value);
    return [named(edit.kind, "opcode"), ...enclosed(" ", concerned), plain(" "), ...places];
  }
}

export function textOf(tokens: readonly Token[]): string {
  return tokens.map(({ text }) => text).join("");
}

/** Cuts a line to a number of characters. */
export function clip(tokens: readonly Token[], length: number): readonly Token[] {
  if (textOf(tokens).length <= length) return tokens;
  const kept: Token[] = [];
  let room = length;
  for (const token of tokens) {
    if (token.text.length >= room)
      return [...kept, { ...token, text: shorten(`${token.text}…`, room) }];
    kept.push(token);
    room -= token.text.length;
  }
  return kept;
}

/** `span` is for HTML and `tspan` for SVG. */
export function drawTokens(tokens: readonly Token[], element: "span" | "tspan"): Markup[] {
  return tokens.map(({ text, style, value }) => {
    if (style === undefined) return markup`${text}`;
    const pointable = value !== undefined && markup` data-value="${value}"`;
    return markup`<${element} class="${style}"${pointable}>${text}</${element}>`;
  });
}
