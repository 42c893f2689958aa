import type { Machine } from "./machine";

const LETTERED = ["a", "b", "c", "d"];
const POINTERS = ["si", "di", "bp", "sp"];
const NUMBERED = [8, 9, 10, 11, 12, 13, 14, 15];

function names<Key>(keys: Key[], pair: (key: Key) => [string, string]): Record<string, string> {
  return Object.fromEntries(keys.map(pair));
}

function vectors(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `xmm${index}`);
}

// Caller-saved registers come first, since a callee-saved one costs a push and a pop.
const GENERAL_64 = "rax rcx rdx rsi rdi r8 r9 r10 r11 rbx r14 r15 r12 r13 rbp rsp".split(" ");
const GENERAL_32 = "eax ecx edx ebx esi edi ebp esp".split(" ");

/** x86-64 with the System V calling convention. Classes: `gpr`, `abcd`, `xmm`. */
export const x86_64: Machine = {
  name: "x86-64",
  registers: [...GENERAL_64, ...vectors(16), "eflags"],
  classes: {
    gpr: { registers: GENERAL_64, size: 8, swappable: true },
    abcd: { registers: ["rax", "rbx", "rcx", "rdx"], size: 8 },
    xmm: { registers: vectors(16), size: 16 },
  },
  views: {
    low8: {
      size: 1,
      names: {
        ...names(LETTERED, (letter) => [`r${letter}x`, `${letter}l`]),
        ...names(POINTERS, (pointer) => [`r${pointer}`, `${pointer}l`]),
        ...names(NUMBERED, (number) => [`r${number}`, `r${number}b`]),
      },
    },
    high8: { size: 1, offset: 1, names: names(LETTERED, (l) => [`r${l}x`, `${l}h`]) },
    low16: {
      size: 2,
      names: {
        ...names(LETTERED, (letter) => [`r${letter}x`, `${letter}x`]),
        ...names(POINTERS, (pointer) => [`r${pointer}`, pointer]),
        ...names(NUMBERED, (number) => [`r${number}`, `r${number}w`]),
      },
    },
    low32: {
      size: 4,
      names: {
        ...names(LETTERED, (letter) => [`r${letter}x`, `e${letter}x`]),
        ...names(POINTERS, (pointer) => [`r${pointer}`, `e${pointer}`]),
        ...names(NUMBERED, (number) => [`r${number}`, `r${number}d`]),
      },
    },
  },
  reserved: ["rsp"],
  calleeSaved: ["rbx", "rbp", "r12", "r13", "r14", "r15", "rsp"],
  argumentRegisters: ["rdi", "rsi", "rdx", "rcx", "r8", "r9"],
  // Even the first four must serve a high-byte operand, a tail call, and an address of two
  // registers while six arguments are in place.
  keptFirst: ["rax", "rbx", "r11", "r14", "rcx", "rdx", "rsi"],
};

/** 32-bit x86 with the System V calling convention. Classes: `gpr`, `abcd`, `xmm`. */
export const i386: Machine = {
  name: "i386",
  registers: [...GENERAL_32, ...vectors(8), "eflags"],
  classes: {
    gpr: { registers: GENERAL_32, size: 4, swappable: true },
    abcd: { registers: ["eax", "ebx", "ecx", "edx"], size: 4 },
    xmm: { registers: vectors(8), size: 16 },
  },
  views: {
    low8: { size: 1, names: names(LETTERED, (letter) => [`e${letter}x`, `${letter}l`]) },
    high8: { size: 1, offset: 1, names: names(LETTERED, (l) => [`e${l}x`, `${l}h`]) },
    low16: { size: 2, names: names(GENERAL_32, (register) => [register, register.slice(1)]) },
  },
  reserved: ["esp"],
  calleeSaved: ["ebx", "esi", "edi", "ebp", "esp"],
  keptFirst: ["eax", "ebx", "ecx", "esi"],
};
