// The x86 instructions that can take an operand from memory, by LLVM's names for both forms.

import type { RegisterClass } from "../../targets/machine";
import type { MirInstruction } from "./instruction";
import { partOfSize, SUBREGISTER_SIZES } from "./registers";

export interface Fold {
  readonly opcode: string;
  /** The bytes that the memory form touches. */
  readonly size: number;
  /** Whether it writes to memory, and so has no result in a register. */
  readonly stores: boolean;
}

/**
 * A rule has a pattern, the position among the register operands of the one that may be in memory,
 * and the memory form. A result that is tied to that operand goes with it.
 */
type Rule = readonly [
  pattern: RegExp,
  position: number,
  form: string,
  size: (match: RegExpExecArray) => number,
];

const bits = (match: RegExpExecArray): number => Number(match[2]) / 8;
const vector = ([opcode]: RegExpExecArray): number => (opcode.endsWith("Yrr") ? 32 : 16);
const scalar = ([opcode]: RegExpExecArray): number => (opcode.endsWith("SSrr") ? 4 : 8);

const RULES: readonly Rule[] = [
  [/^(ADD|SUB|AND|OR|XOR|ADC|SBB|IMUL|CMOV)(8|16|32|64)rr(?:_DB)?$/, 2, "$1$2rm", bits],
  [/^(ADD|SUB|AND|OR|XOR|ADC|SBB)(8|16|32|64)rr(?:_DB)?$/, 1, "$1$2mr", bits],
  [/^(ADD|SUB|AND|OR|XOR|SHL|SHR|SAR|ROL|ROR)(8|16|32|64)r(i|i32|CL)(?:_DB)?$/, 1, "$1$2m$3", bits],
  [/^(INC|DEC|NEG|NOT)(8|16|32|64)r$/, 1, "$1$2m", bits],
  [/^(CMP|TEST)(8|16|32|64)r(r|i|i32)$/, 0, "$1$2m$3", bits],
  [/^(CMP)(8|16|32|64)rr$/, 1, "$1$2rm", bits],
  [/^(IMUL)(16|32|64)rr(i|i32)$/, 1, "$1$2rm$3", bits],
  [/^(I?DIV|I?MUL|CALL)(8|16|32|64)r$/, 0, "$1$2m", bits],
  [/^(MOV[SZ]X(?:32|64))rr(8|16|32)$/, 1, "$1rm$2", bits],
  [/^(MOV)(32)rr$/, 1, "$1$2rm", bits],
  [/^(V?(?:ADD|SUB|MUL|DIV|MIN|MAX)S[SD])rr$/, 2, "$1rm", scalar],
  [/^(V?(?:ADD|SUB|MUL|DIV|MIN|MAX|AND|ANDN|OR|XOR)P[SD]Y?)rr$/, 2, "$1rm", vector],
  [
    /^(V?P(?:(?:ADD|SUB)[BWDQ]|AND|ANDN|OR|XOR|MULL[WD]|MULHU?W|MULUDQ|MADDWD|CMP(?:EQ|GT)[BWD])Y?)rr$/,
    2,
    "$1rm",
    vector,
  ],
  [/^(V?UCOMIS[SD])rr$/, 1, "$1rm", scalar],
];

const foldsByOpcode = new Map<string, (Omit<Fold, "stores"> | undefined)[]>();

function foldsOf(opcode: string): (Omit<Fold, "stores"> | undefined)[] {
  let folds = foldsByOpcode.get(opcode);
  if (folds) return folds;
  foldsByOpcode.set(opcode, (folds = []));
  for (const [pattern, position, form, size] of RULES) {
    const match = pattern.exec(opcode);
    if (match) folds[position] = { opcode: opcode.replace(pattern, form), size: size(match) };
  }
  return folds;
}

/** The load and the store for each kind of register, by size. */
const SPILL_OPCODES: Record<string, Record<number, [string, string] | undefined>> = {
  r: {
    1: ["MOV8rm", "MOV8mr"],
    2: ["MOV16rm", "MOV16mr"],
    4: ["MOV32rm", "MOV32mr"],
    8: ["MOV64rm", "MOV64mr"],
  },
  x: {
    4: ["MOVSSrm_alt", "MOVSSmr"],
    8: ["MOVSDrm_alt", "MOVSDmr"],
    16: ["MOVAPSrm", "MOVAPSmr"],
    // Aligning these slots would make LLVM realign the stack, and take a register to do it.
    32: ["VMOVUPSYrm", "VMOVUPSYmr"],
    64: ["VMOVUPSZrm", "VMOVUPSZmr"],
  },
  f: { 4: ["LD_Fp32m", "ST_Fp32m"], 8: ["LD_Fp64m", "ST_Fp64m"], 16: ["LD_Fp80m", "ST_FpP80m"] },
  k: { 2: ["KMOVWkm", "KMOVWmk"], 4: ["KMOVDkm", "KMOVDmk"], 8: ["KMOVQkm", "KMOVQmk"] },
};

export function spillOpcode(
  register: string,
  size: number,
  stores: boolean,
  hasAvx: boolean,
): string {
  const plain = (SPILL_OPCODES[register[0]][size] as [string, string])[Number(stores)];
  return register[0] === "x" && size <= 16 && hasAvx ? `V${plain}` : plain;
}

/** What folding needs to know about the function. */
export interface FoldContext {
  readonly classOf: (virtual: number, line: number) => RegisterClass;
  readonly hasAvx: boolean;
}

/** A copy within the general or the vector registers becomes a load or a store. */
function foldCopy(
  { registers, line }: MirInstruction,
  position: number,
  context: FoldContext,
): Fold | undefined {
  const { virtual, subregister } = registers[position];
  const other = registers.at(1 - position);
  const { registers: members, size: whole } = context.classOf(virtual as number, line);
  const size = subregister ? (SUBREGISTER_SIZES.get(subregister) as number) : whole;
  if (
    !other ||
    registers.length !== 2 ||
    other.isUndefined !== (other.isDefinition && !!other.subregister)
  )
    return undefined;
  if (position === 0 && subregister) return undefined;
  const otherClass = other.virtual === undefined ? undefined : context.classOf(other.virtual, line);
  const otherSize = other.subregister ? SUBREGISTER_SIZES.get(other.subregister) : otherClass?.size;
  const register = other.physical?.register ?? (otherClass as RegisterClass).registers[0];
  const isAlike = register[0] === members[0][0] && "rx".includes(register[0]);
  const fits = other.physical
    ? isAlike && partOfSize(register, size) === other.physical
    : otherSize === size;
  const stores = position === 0;
  return isAlike && fits
    ? { opcode: spillOpcode(register, size, stores, context.hasAvx), size, stores }
    : undefined;
}

/** How an instruction would take a virtual register from its slot, if it can. */
export function foldFor(
  mir: MirInstruction,
  virtual: number,
  context: FoldContext,
): Fold | undefined {
  const { opcode, registers, line } = mir;
  const folds = foldsOf(opcode);
  if (folds.length === 0 && opcode !== "COPY") return undefined;
  const own = registers.filter((operand) => operand.virtual === virtual);
  const position = registers.lastIndexOf(own[own.length - 1]);
  if (own.some(({ subregister }) => subregister === "sub_8bit_hi")) return undefined;
  if (opcode === "COPY") return own.length === 1 ? foldCopy(mir, position, context) : undefined;

  // Writing a sub-register may clear the rest, which writing to memory would not.
  const stores = own.length === 2 && own[0].isDefinition && position === 1 && !own[0].subregister;
  const fold = own.length === 1 || stores ? folds[position] : undefined;
  const writesOperand =
    fold !== undefined && /^(?!CMP|TEST)[A-Z]+\d+m/.test(fold.opcode) && position === 1;
  if (!fold || stores !== writesOperand || own.some(({ isUndefined }) => isUndefined))
    return undefined;
  return fold.size <= context.classOf(virtual, line).size ? { ...fold, stores } : undefined;
}
