// An instruction as the reader knows it. Decoding makes it, and each analysis adds what it finds.

import type { OperandSyntax, Register, Variable } from "../syntax/operands";
import type { Statement } from "../syntax/statements";
import { FLAGS, type Target } from "../target";
import type { OperandRule, Role } from "./forms";

/** The mnemonics of the block ends that the text does not spell out. */
export const FALL_THROUGH = "fallthrough";
export const END_OF_CODE = "end";
export const NO_RETURN = "unreachable";

/** One access to a variable or a register. */
export interface Mention {
  /** A variable's name, or `%` and a whole register's. */
  readonly name: string;
  role: Role;
  readonly size: number;
  readonly view?: string;
  readonly syntax?: Variable | Register;
  /** The operand's rule, unless this is part of an address or is implicit. */
  readonly rule?: OperandRule;
  /** For a definition that leaves the old contents from this byte upward. */
  keepsFrom?: number;
  /** Whether what it leaves is still needed. */
  keepsRest?: boolean;
}

/** Bytes below the return address. Each is NaN where it is no constant. */
export interface Depths {
  readonly stack: number;
  readonly frame: number;
}

export interface Step {
  readonly statement: Statement;
  /** Any prefix, with a space after it. */
  readonly prefix: string;
  mnemonic: string;
  readonly operands: readonly OperandSyntax[];
  hasEffect: boolean;
  mentions: Mention[];
  /** The rule of the operand by which it reads or writes memory. */
  readonly memory?: OperandRule;

  /** A `call` follows the calling convention. A call that only fetches an address has no flow. */
  flow?: "call" | "jump" | "branch" | "return" | "stop";
  /** What a direct jump or call names, as it is written. */
  readonly callee?: string;
  /** Whether a jump may go to another function. */
  leaves?: boolean;
  /** Whether it only pushes its own address. */
  pushesAddress?: boolean;
  /** Labels and prefixes that must touch the instruction, before and after it. */
  leading?: Statement[];
  trailing?: Statement;
  /** Whether nothing may come between this and the next step. */
  isGlued?: boolean;

  /** The stack's depth before it, if unwind directives give that. */
  describedDepth?: number;
  /** The bytes of arguments that its callee takes off the stack, if they are known. */
  pops?: number;
  /** Whether it puts what the caller left in a callee-saved register on the stack, to be restored from there. */
  saves?: boolean;
  /** For a call: the stack's depth before it, or NaN. */
  depth?: number;
  /** For a call: whether the output aligns the stack for it, and if an earlier callee may have popped. */
  aligns?: "by depth" | "at run time";
  /** After it, if it sets the stack pointer or the frame pointer. */
  depths?: Depths;
  /** Its displacement, if its address reaches over the inserted frame: upward for 1, downward for -1. */
  crossing?: { readonly displacement: number; readonly direction: number };
  /** Whether the count register holds something while this shift needs it for a variable. */
  borrowsCounter?: boolean;
}

export function bareStep(statement: Statement, mnemonic: string, more?: Partial<Step>): Step {
  return { statement, prefix: "", mnemonic, operands: [], hasEffect: true, mentions: [], ...more };
}

export function isVariable({ name }: Mention): boolean {
  return !name.startsWith("%");
}

export function isIndirectJump({ flow, callee }: Step): boolean {
  return flow === "jump" && callee === undefined;
}

/** Whether control may go on to what follows the last step of a block, if it has one. */
export function runsOn(last: Step | undefined): boolean {
  return !last?.flow || last.flow === "call" || last.flow === "branch";
}

/** The symbol that a direct jump or call names, without `@PLT`. */
export function calleeSymbol({ callee }: Step): string | undefined {
  return callee?.replace(/@plt$/i, "");
}

export function mentionRegister(target: Target, name: string, role: Role): Mention {
  const { register, size, view } = target.parts.get(name) ?? { register: FLAGS, size: target.word };
  // Writing four bytes clears the upper four, so only narrower writes keep anything.
  const keepsFrom = size >= 4 ? undefined : view === "high8" ? 0 : size;
  return { name: `%${register}`, role, size, view, keepsFrom };
}
