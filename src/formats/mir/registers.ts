// LLVM's x86-64 register names and register classes, in terms of our machine.

import type { Machine, RegisterClass } from "../../targets/machine";
import { x86_64 } from "../../targets/x86";

const GENERAL = x86_64.classes.gpr.registers;
const VECTOR = x86_64.classes.xmm.registers;
/** LLVM allocates these like ordinary registers, and maps them to the x87 stack afterwards. */
const X87 = ["fp0", "fp1", "fp2", "fp3", "fp4", "fp5", "fp6"];
const MASK = ["k0", "k1", "k2", "k3", "k4", "k5", "k6", "k7"];

export const FLAGS = "eflags";
/** The registers whose liveness matters after allocation. */
export const TRACKED = [
  ...GENERAL.filter((name) => name !== "rsp"),
  ...VECTOR,
  ...X87,
  ...MASK,
  FLAGS,
];

export const FLAGS_INDEX = TRACKED.indexOf(FLAGS);

/** A register, or a part of one. Lanes are the pieces that can be live on their own, as bits. */
export interface RegisterPart {
  readonly name: string;
  readonly register: string;
  /** Its position in TRACKED. */
  readonly index: number;
  /** In bytes; zero for a high byte. */
  readonly size: number;
  readonly lanes: number;
  /** Whether a write leaves the other lanes as they were. */
  readonly isPartial: boolean;
}

export const ALL_LANES = 15;
const HIGH_BYTE_LANE = 2;

const partsByName = new Map<string, RegisterPart>();
/** By register, then by size in bytes; the high byte has the size zero. */
const partsBySize = new Map<string, Map<number, RegisterPart>>();

function addPart(
  register: string,
  size: number,
  name: string | undefined,
  lanes: number,
  isPartial = false,
): void {
  if (name === undefined) return;
  const part = { name, register, index: TRACKED.indexOf(register), size, lanes, isPartial };
  partsByName.set(name, part);
  partsBySize.set(
    register,
    (partsBySize.get(register) ?? new Map<number, RegisterPart>()).set(size, part),
  );
}

for (const register of TRACKED) {
  const view = (name: string): string | undefined => x86_64.views?.[name].names[register];
  if (GENERAL.includes(register)) {
    addPart(register, 1, view("low8"), 1, true);
    addPart(register, 0, view("high8"), HIGH_BYTE_LANE, true);
    addPart(register, 2, view("low16"), 3, true);
    addPart(register, 4, view("low32"), 7);
    addPart(register, 8, register, ALL_LANES);
  } else if (VECTOR.includes(register)) {
    addPart(register, 16, register, 1);
    addPart(register, 32, register.replace("x", "y"), 3);
    addPart(register, 64, register.replace("x", "z"), 7);
  } else {
    addPart(register, 16, register, 1);
  }
}

export function partNamed(name: string): RegisterPart | undefined {
  return partsByName.get(name);
}

/** The part of a register that holds `size` bytes. Scalars have no name narrower than `xmm`. */
export function partOfSize(register: string, size: number): RegisterPart {
  const parts = partsBySize.get(register) as Map<number, RegisterPart>;
  return parts.get(size) ?? (parts.get(16) as RegisterPart);
}

/** The narrowest part that covers some lanes. */
export function partCovering(index: number, lanes: number): RegisterPart {
  const parts = [...(partsBySize.get(TRACKED[index]) as Map<number, RegisterPart>).values()];
  return parts.find((part) => (lanes & ~part.lanes) === 0) as RegisterPart;
}

export function isHighByte(part: RegisterPart): boolean {
  return part.isPartial && part.lanes === HIGH_BYTE_LANE;
}

/** The size that `partOfSize` takes for each sub-register index. */
export const SUBREGISTER_SIZES = new Map([
  ["sub_8bit_hi", 0],
  ["sub_8bit", 1],
  ["sub_16bit", 2],
  ["sub_32bit", 4],
  ["sub_xmm", 16],
  ["sub_ymm", 32],
]);

/** The machine's view of so many low bytes of a register. */
export const LOW_VIEWS: ReadonlyMap<number, string> = new Map([
  [1, "low8"],
  [2, "low16"],
  [4, "low32"],
  [16, "low128"],
  [32, "low256"],
]);

const named = (list: string): string[] => list.split(" ");
const ABCD = named("rax rbx rcx rdx");

/** A general class's name lists the subsets that it lies in, some of which depend on the width. */
const SUBSETS = new Map<string, (bits: number) => readonly string[]>([
  ["norex", (bits) => (bits === 8 ? ABCD : named("rax rbx rcx rdx rsi rdi rbp"))],
  ["abcd", () => ABCD],
  ["tc", (bits) => named(bits === 32 ? "rax rcx rdx" : "rax rcx rdx rsi rdi r8 r9 r11")],
  ["tcw64", () => named("rax rcx rdx r8 r9 r10 r11")],
  ["a", () => named("rax")],
  ["ad", () => named("rax rdx")],
  ["dc", () => named("rdx rcx")],
  ["cb", () => named("rcx rbx")],
  ["bsi", () => named("rbx rsi")],
  ["sidi", () => named("rsi rdi")],
  ["dibp", () => named("rdi rbp")],
]);
const NEUTRAL_WORDS = /^(?:with|sub|\d+bit|in|and|nosp|norex2|l)$/;

function generalClass(name: string, size: number): RegisterClass | undefined {
  let registers = GENERAL;
  let bits = 0;
  for (const word of name.split("_")) {
    const subset = SUBSETS.get(word)?.(bits);
    if (subset) registers = registers.filter((register) => subset.includes(register));
    else if (/^gr\d+$/.test(word)) bits = Number(word.slice(2));
    else if (!NEUTRAL_WORDS.test(word)) return undefined;
  }
  return registers.length > 0 ? { registers, size, swappable: true } : undefined;
}

/** The class that LLVM knows by this name, if we support it. AVX-512 gets the first 16 vectors. */
export function llvmClass(name: string): RegisterClass | undefined {
  const general = /^gr(8|16|32|64)(?:_|$)/.exec(name);
  if (general) return generalClass(name, Number(general[1]) / 8);
  const vector = /^(?:fr(16|32|64)|vr(128|256|512))(?:x|_0_15)?$/.exec(name);
  if (vector) return { registers: VECTOR, size: Math.max(Number(vector[1] ?? vector[2]) / 8, 4) };
  const x87 = /^rfp(32|64|80)$/.exec(name);
  if (x87) return { registers: X87, size: x87[1] === "80" ? 16 : Number(x87[1]) / 8 };
  const mask = /^vk(1|2|4|8|16|32|64)(wm)?$/.exec(name);
  if (mask)
    return { registers: mask[2] ? MASK.slice(1) : MASK, size: Math.max(Number(mask[1]) / 8, 2) };
  return undefined;
}

/** Whether a class has every general register, or every vector. */
export function isUnrestricted({ registers }: RegisterClass): boolean {
  return registers === GENERAL || registers === VECTOR;
}

/** x86-64 with the classes that one file uses. */
export function mirMachine(classes: ReadonlyMap<string, RegisterClass>): Machine {
  const vectorView = (size: number): { size: number; names: Record<string, string> } => ({
    size,
    names: Object.fromEntries(VECTOR.map((name) => [name, partOfSize(name, size).name])),
  });
  return {
    ...x86_64,
    views: { ...x86_64.views, low128: vectorView(16), low256: vectorView(32) },
    registers: [...x86_64.registers, ...X87, ...MASK],
    classes: { ...x86_64.classes, ...Object.fromEntries(classes) },
  };
}

export const CALLEE_SAVED = x86_64.calleeSaved as readonly string[];
