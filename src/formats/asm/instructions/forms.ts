// The notation of the instruction tables.
//
// A form is a list of `role kinds`, each with its size in bytes if that is not the form's, and of
// `role %register` for implicit operands, in which `%*si` is `%rsi` or `%esi`. Beside `use`, `def`
// and `modify` there are two roles for writes that leave something as it was:
//
//   merge   writes the low bytes of a vector, and keeps the lanes above
//   maybe   may keep any part of the old contents, but does not need them to exist

import { FLAGS } from "../target";

export type Role = "use" | "def" | "modify";

export interface OperandRule {
  readonly role: Role;
  /**
   * A letter for each kind that may stand here: `i` immediate, `r` general register, `x` vector
   * register, `f` x87 register, `m` memory, `a` an address that is not accessed, `c` the count
   * register, `0` the register `%xmm0`. A register and memory share a rule only where the
   * instruction does the same with either, because a variable's slot may take the register's place.
   */
  readonly kinds: string;
  readonly size: number;
  /** For `merge` and `maybe`: the old contents stay from this byte upward. */
  readonly keepsFrom?: number;
}

export interface Traits {
  /** It may trap, or it touches state that has no operand, even with registers for operands. */
  readonly hasEffect?: boolean;
  /** The size of a pointer on the only target that has it. */
  readonly word?: number;
  /** It has a VEX prefix, so it may name `%ymm` registers, and a write clears all that is above. */
  readonly isVex?: boolean;
  /** Its registers are prescribed, or must differ, in a way that variables cannot be held to. */
  readonly takesNoVariable?: boolean;
  /** A `rep` prefix repeats it, counting in `%rcx`. */
  readonly repeats?: boolean;
}

export interface Form extends Traits {
  readonly operands: readonly OperandRule[];
  /** By the name of the part that is touched. */
  readonly implicit: readonly { readonly role: Role; readonly name: string }[];
}

/** Enters one form under each of the mnemonics, which spaces separate. */
export type AddForm = (mnemonics: string, size: number, operands: string, traits?: Traits) => void;

export const EFFECT: Traits = { hasEffect: true };
export const READS_FLAGS = `use %${FLAGS}`;
export const SETS_FLAGS = `def %${FLAGS}`;
/** Also for those that keep some flags, or keep all when a count is zero. */
export const UPDATES_FLAGS = `modify %${FLAGS}`;

/** Each of `stems` with each of `endings`. */
export function spell(stems: string, endings: string): string {
  return stems.replace(/\S+/g, (stem) => endings.replace(/\S+/g, `${stem}$&`));
}

export function parseForm(size: number, operands: string, traits: Traits): Form {
  const items = operands === "" ? [] : operands.split(", ").map((item) => item.split(" "));
  const ruleOf = ([role, kinds, own]: string[]): OperandRule => {
    const bytes = Number(own ?? size);
    if (role !== "merge" && role !== "maybe") return { role: role as Role, kinds, size: bytes };
    return { role: "def", kinds, size: bytes, keepsFrom: role === "merge" ? bytes : 0 };
  };
  return {
    ...traits,
    operands: items.filter(([, kinds]) => !kinds.startsWith("%")).map(ruleOf),
    implicit: items
      .filter(([, kinds]) => kinds.startsWith("%"))
      .map(([role, name]) => ({ role: role as Role, name: name.slice(1) })),
  };
}
