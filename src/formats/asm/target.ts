// What the dialect needs to know of x86-64 and i386: register names and the System V convention.

import { invalidOption } from "../../errors";
import type { Machine } from "../../targets/machine";
import { i386, x86_64 } from "../../targets/x86";
import type { Statement } from "./statements";

export const FLAGS = "eflags";
export const VECTOR_SIZE = 16;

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
  /** Neither an argument nor callee-saved, so it is free just before a call. */
  readonly scratch: string;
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
  const prefix = word === 8 ? "r" : "e";
  const vectors = word === 8 ? machine.classes.xmm.registers.slice(0, 8) : [];
  return {
    machine,
    word,
    suffix: word === 8 ? "q" : "l",
    parts,
    stackPointer: `${prefix}sp`,
    framePointer: `${prefix}bp`,
    accumulator: `${prefix}ax`,
    counter: `${prefix}cx`,
    scratch: word === 8 ? "r11" : "ecx",
    arguments: [...(machine.argumentRegisters ?? []), ...vectors],
    results: [`${prefix}ax`, `${prefix}dx`, "xmm0", "xmm1"],
  };
}

export const TARGET_64 = describe(x86_64, 8);
const TARGET_32 = describe(i386, 4);

const ONLY_64 = /%(?:r\w+|[sd]il|[sb]pl|xmm(?:[89]|1\d))\b/i;
const NARROW_ADDRESS = /\(\s*%e\w\w/i;

/** The target of the given machine. Without one it is x86-64, unless the code is only i386's. */
export function chooseTarget(statements: readonly Statement[], machine?: Machine): Target {
  if (machine) {
    const target = [TARGET_64, TARGET_32].find((each) => each.machine.name === machine.name);
    if (target) return target;
    throw invalidOption(`assembly is for x86-64 or i386, not ${machine.name}`);
  }
  let is32 = false;
  for (const { kind, name, rest } of statements) {
    if (name === ".code32") return TARGET_32;
    if (kind !== "instruction") continue;
    // SSE has a movq on both targets.
    if ((name.endsWith("q") && name !== "movq") || ONLY_64.test(rest)) return TARGET_64;
    is32 ||= /^(?:push|pop|call|ret)l$/.test(name) || /%esp\b/i.test(rest);
    // x86-64 code has `leal (%eax,%ecx), x` too, though it loads from no such address.
    is32 ||= !name.startsWith("lea") && NARROW_ADDRESS.test(rest);
  }
  return is32 ? TARGET_32 : TARGET_64;
}

/** The view of a general register's low `size` bytes, unless they are all of it. */
export function lowView(target: Target, size: number): string | undefined {
  return size < target.word ? `low${size * 8}` : undefined;
}

/** The name of the low `size` bytes of a register, with its `%`. */
export function registerText(target: Target, register: string, size: number): string {
  const view = lowView(target, size);
  return `%${(view && target.machine.views?.[view].names[register]) ?? register}`;
}
