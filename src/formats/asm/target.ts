// What the dialect needs to know of x86-64 and i386: register names and the System V convention.

import type { Machine } from "../../targets/machine";
import { i386, x86_64 } from "../../targets/x86";

export const FLAGS = "eflags";
export const VECTOR_SIZE = 16;
export const WIDE_VECTOR_SIZE = 32;
export const STACK_ALIGNMENT = 16;

export interface RegisterPart {
  /** The whole register, as the machine names it. */
  readonly register: string;
  readonly size: number;
  readonly view?: string;
}

export interface Target {
  readonly machine: Machine;
  /** The bytes of a pointer, and the mnemonic suffix for them. */
  readonly word: number;
  readonly suffix: string;
  readonly parts: ReadonlyMap<string, RegisterPart>;
  readonly stackPointer: string;
  readonly framePointer: string;
  readonly accumulator: string;
  readonly counter: string;
  /** Without the stack pointer. */
  readonly calleeSaved: readonly string[];
  /** Those that may be free just before a call, the likeliest first. */
  readonly scratch: readonly string[];
  /** Without `%al`, which only a variadic function takes. */
  readonly arguments: readonly string[];
  readonly results: readonly string[];
}

function describe(machine: Machine, word: number): Target {
  const parts = new Map<string, RegisterPart>();
  for (const { registers, size } of Object.values(machine.classes)) {
    for (const register of registers) parts.set(register, { register, size });
  }
  for (const [view, { names, size }] of Object.entries(machine.views ?? {})) {
    for (const [register, name] of Object.entries(names)) parts.set(name, { register, size, view });
  }
  const vectors = machine.classes.xmm.registers;
  for (const register of vectors)
    parts.set(`y${register.slice(1)}`, { register, size: WIDE_VECTOR_SIZE });
  const prefix = word === 8 ? "r" : "e";
  return {
    machine,
    word,
    suffix: word === 8 ? "q" : "l",
    parts,
    stackPointer: `${prefix}sp`,
    framePointer: `${prefix}bp`,
    accumulator: `${prefix}ax`,
    counter: `${prefix}cx`,
    calleeSaved: (machine.calleeSaved ?? []).filter((register) => register !== `${prefix}sp`),
    scratch: word === 8 ? ["r11"] : ["ecx", "edx", "eax"],
    // x86-64 passes a static chain in r10. i386 passes only its first three vectors in registers.
    arguments:
      word === 8
        ? [...(machine.argumentRegisters ?? []), "r10", ...vectors.slice(0, 8)]
        : vectors.slice(0, 3),
    results: [`${prefix}ax`, `${prefix}dx`, "xmm0", "xmm1"],
  };
}

export const TARGET_64 = describe(x86_64, 8);
export const TARGET_32 = describe(i386, 4);

/** The view of a general register's low `size` bytes, unless they are all of it. */
export function lowView(target: Target, size: number): string | undefined {
  return size < target.word ? `low${size * 8}` : undefined;
}

/** The name of the low `size` bytes of a register, with its `%`. */
export function registerText(target: Target, register: string, size: number): string {
  const view = lowView(target, size);
  return `%${(view && target.machine.views?.[view]?.names[register]) ?? register}`;
}

/** The bytes to add to `bytes` for a multiple of the stack's alignment. */
export function paddingFor(bytes: number): number {
  return -bytes & (STACK_ALIGNMENT - 1);
}
