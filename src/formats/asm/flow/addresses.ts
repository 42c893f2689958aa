// Judges the uses of addresses in the stack. The allocator's frame goes between the return address
// and the function's own bytes, so an address that reaches from one side to the other must be
// adjusted, and that can be done only where it is known exactly.

import type { Step } from "../instructions/step";
import { evaluate } from "../syntax/expressions";
import type { Memory, Register, Scope, Variable } from "../syntax/operands";
import type { Position } from "../syntax/statements";
import { paddingFor, VECTOR_SIZE } from "../target";
import {
  cellName,
  type Contents,
  hasCrossed,
  type Knowledge,
  type Objection,
  type StackAddress,
} from "./knowledge";

export function nameOf(operand: Variable | Register): string {
  return operand.kind === "register" ? `%${operand.register}` : operand.name;
}

export class StackAddresses {
  /** The first reason why no frame can be inserted. It does not matter to a function that needs none. */
  objection?: Objection;
  /** Whether something of its own lies at a multiple of 16, and may be there on purpose. */
  hasAlignedObject = false;

  /** `skew` is the bytes by which the stack is below a multiple of 16 on entry. */
  constructor(
    private readonly scope: Scope,
    readonly skew: number,
  ) {}

  object(at: Position, cause: string): void {
    this.objection ??= { at, cause, code: "unsupported" };
  }

  private cannotFollow(at: Position, what: string): void {
    const { word, stackPointer } = this.scope.target;
    const cure = `take the address of the very argument or local with lea, as in lea ${word}(%${stackPointer})`;
    this.object(
      at,
      `${what}, and the inserted frame will lie between the function's own bytes and its arguments; ${cure}`,
    );
  }

  /** Where a memory operand points, if into the stack. It notes on the step how to adjust it. */
  locate(step: Step, memory: Memory, { contents }: Knowledge): StackAddress | undefined {
    const { stackPointer, framePointer, word } = this.scope.target;
    const { base, index, scale = "1" } = memory;
    const pointers = [base, scale === "1" ? index : undefined].map(
      (part) => part && contents.get(nameOf(part)),
    );
    const from = pointers.find((each) => each?.kind === "stack");
    step.crossing = undefined;
    // Only %fs and %gs have a base of their own.
    const text = memory.displacement.replace(/^%[cdes]s\s*:/, "");
    if (!from || text.startsWith("%")) return undefined;
    const value = text === "" ? 0n : evaluate(text, this.scope.constants);
    if (value === undefined) {
      if (!from.isVague) this.object(memory, "an offset in the stack must be a plain number");
      return undefined;
    }
    const displacement = Number(value);
    const offset = from.offset + displacement;
    const isIndexed = index !== undefined && (base !== undefined || scale !== "1");
    const address = {
      ...from,
      offset,
      isVague: from.isVague || isIndexed,
      isMoved: from.isMoved || displacement !== 0,
    };
    if (from.base) return address;

    const isSaved = (at: number): boolean => contents.get(cellName(from, at))?.kind === "callers";
    const [, result] = step.operands;
    const setsStack =
      !step.memory && result?.kind === "register" && result.register === stackPointer;
    // The address of the return address may also be the end of an array, unless a saved register is there.
    const isEnd =
      offset === 0 && !step.memory && !from.isAbove && !(address.isMoved && isSaved(-word));
    const isAbove = offset >= 0 && !isEnd && !setsStack;
    if (isAbove !== from.isAbove) {
      if (from.isVague || (from.isReloaded && !setsStack)) {
        this.cannotFollow(
          memory,
          "this address is not the same on every path, or has been through memory",
        );
      }
      step.crossing = { displacement, direction: isAbove ? 1 : -1 };
    }
    const saved = contents.get(cellName(from, offset));
    if (
      isIndexed &&
      step.memory &&
      !from.isVague &&
      saved?.kind === "callers" &&
      saved.register === framePointer
    ) {
      this.cannotFollow(memory, "this index may lead to either side of the saved frame pointer");
    }
    this.hasAlignedObject ||=
      !isAbove && (step.memory?.size ?? 0) >= VECTOR_SIZE && this.isAligned(offset);
    return { ...address, isAbove };
  }

  private isAligned(offset: number): boolean {
    return paddingFor(offset - this.skew) === 0;
  }

  /** The address goes where it cannot be followed, so it must be right as it is. */
  release(at: Position, address: Contents | undefined, { contents }: Knowledge): void {
    if (address?.kind !== "stack" || address.base) return;
    const { offset, isAbove, isVague, isMoved } = address;
    const { framePointer, word } = this.scope.target;
    const savedAt = (at: number): string | undefined => {
      const held = contents.get(cellName(address, at));
      return held?.kind === "callers" ? held.register : undefined;
    };
    if (hasCrossed(address))
      this.cannotFollow(
        at,
        "this uses an address that arithmetic has moved past the return address",
      );
    if (isAbove) return;
    const isFrame = offset === 0 || savedAt(offset) === framePointer;
    if (isFrame && !isMoved && !isVague)
      this.cannotFollow(at, "this hands on the address of the frame itself");
    this.hasAlignedObject ||= this.isAligned(offset);
    // Pushes may only have made room for an array. A compiler's address there is the end of one.
    if (this.scope.isCompiled) return;
    for (let cell = offset; (savedAt(cell) ?? framePointer) !== framePointer; cell += word) {
      contents.delete(cellName(address, cell));
    }
  }

  compare(at: Position, first: Contents | undefined, second: Contents | undefined): void {
    if (first?.kind !== "stack" || second?.kind !== "stack" || first.isAbove === second.isAbove)
      return;
    this.cannotFollow(at, "this compares addresses on both sides of the return address");
  }
}
