// The lines that only an allocated function has: its frame, its saved registers and its edits.

import type { Assignment, Edit, Frame, ValueLocation, Slot } from "../../ir/allocation";
import type { Edge, Instruction, Value } from "../../ir/model";
import type { Scanner } from "./scanner";
import { readSlot, readValue, type ValueSyntax } from "./syntax";

/** A recomputation names its value, whose definition may come later in the text. */
export type PendingEdit = Edit | Omit<Edit & { kind: "recompute" }, "instruction">;

export class TextAssignment implements Assignment {
  readonly calleeSaved: string[] = [];
  frame: Frame = { size: 0, alignment: 1, slots: [] };
  readonly locations: (ValueLocation | undefined)[][] = [];
  parameterLocations: (ValueLocation | undefined)[] = [];
  readonly before = new Map<Instruction, PendingEdit[]>();
  readonly onEdge = new Map<Edge, PendingEdit[]>();
  readonly definitionOf = new Map<Value, Instruction>();

  location(instruction: Instruction, operand: number): ValueLocation | undefined {
    return this.locations[instruction][operand];
  }

  parameterLocation(index: number): ValueLocation | undefined {
    return this.parameterLocations[index];
  }

  editsBefore(instruction: Instruction): Edit[] {
    return this.resolve(this.before.get(instruction));
  }

  editsOn(edge: Edge): Edit[] {
    return this.resolve(this.onEdge.get(edge));
  }

  /** Reads a line about the frame or the saved registers, if this is one. */
  readHeader(scanner: Scanner): boolean {
    const after = (word: string): number => {
      scanner.expectWord(word);
      return scanner.number("a number of bytes");
    };
    if (scanner.acceptWord("frame")) {
      this.frame = { ...this.frame, size: after("size"), alignment: after("align") };
    } else if (scanner.acceptWord("slot")) {
      const slots = this.frame.slots as Slot[];
      if (readSlot(scanner) !== slots.length) scanner.fail(`expected slot [${slots.length}] next`);
      slots.push({ size: after("size"), alignment: after("align"), offset: after("at") });
    } else if (scanner.acceptWord("saves")) {
      this.calleeSaved.push(...scanner.list(() => scanner.keyword("a register")));
    } else {
      return false;
    }
    scanner.expectEnd();
    return true;
  }

  private resolve(edits: readonly PendingEdit[] = []): Edit[] {
    return edits.map((edit) =>
      edit.kind === "recompute"
        ? { ...edit, instruction: this.definitionOf.get(edit.value as Value) ?? -1 }
        : edit,
    );
  }
}

export function readEdit(scanner: Scanner, valueOf: (syntax: ValueSyntax) => Value): PendingEdit {
  const { column } = scanner;
  const [kind, digits] = scanner.keyword("an edit").split(".");
  const size = Number(digits);
  const register = (): string => scanner.keyword("a register");
  const comma = <Item>(read: () => Item): Item => {
    scanner.expect(",");
    return read();
  };
  const value = (): Value => valueOf(readValue(scanner));
  const optionalValue = (): Value | undefined => (scanner.accept(",") ? value() : undefined);
  const slot = (): number => readSlot(scanner);

  if (!(Number.isInteger(size) && size > 0))
    scanner.fail("an edit has a size, as in move.8", column);
  switch (kind) {
    case "move":
      return { kind, size, to: register(), from: comma(register), value: optionalValue() };
    case "load":
      return { kind, size, to: register(), slot: comma(slot), value: optionalValue() };
    case "store":
      return { kind, size, slot: slot(), from: comma(register), value: optionalValue() };
    case "swap":
      return { kind, size, first: register(), second: comma(register), value: optionalValue() };
    case "recompute": {
      const to = register();
      const inputs = [];
      for (scanner.expect(","); !scanner.sees("%"); scanner.expect(",")) inputs.push(register());
      return { kind, size, to, inputs, value: value() };
    }
    default:
      return scanner.fail(
        `unknown edit ${kind}; there are move, load, store, swap and recompute`,
        column,
      );
  }
}
