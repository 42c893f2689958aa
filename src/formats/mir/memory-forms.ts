// The x86 instructions that can take an operand from memory, by LLVM's names for both forms.

import { spell } from "./spell";

export interface MemoryForm {
  readonly opcode: string;
  /** The input that moves to memory, counted among the operands that follow the opcode. */
  readonly input: number;
  /** The bytes that it touches. */
  readonly size: number;
  /** Whether the result that is tied to the input goes to memory with it. */
  readonly stores: boolean;
  /** Whether the address must be a multiple of the size. */
  readonly isAligned: boolean;
}

/** A row has opcodes, the input, and what takes the place of the first `r` or `rr` in their suffix. */
type Row = readonly [opcodes: string, input: number, change: `${string}>${string}`];

const WIDTHS = "{8,16,32,64}";
const IMMEDIATES = "{8ri,16ri,32ri,64ri32}";
const PACKED_INTEGER =
  "P{ADDB,ADDW,ADDD,ADDQ,SUBB,SUBW,SUBD,SUBQ,AND,ANDN,OR,XOR,MULLW,MULLD,MULHW,MULHUW,MULUDQ,MADDWD," +
  "CMPEQB,CMPEQW,CMPEQD,CMPGTB,CMPGTW,CMPGTD}";
const PACKED_FLOAT = "{ADD,SUB,MUL,DIV,MIN,MAX,AND,ANDN,OR,XOR}P{S,D}";
const ARITHMETIC = `{ADD,SUB,AND,OR,XOR,ADC,SBB}${WIDTHS}rr ADD${WIDTHS}rr_DB`;

const LOADS: readonly Row[] = [
  [`${ARITHMETIC} {IMUL,CMOV}{16,32,64}rr CMP${WIDTHS}rr`, 1, "rr>rm"],
  [`{CMP,TEST}${WIDTHS}rr {CMP,TEST}${IMMEDIATES} {DIV,IDIV,MUL,IMUL}${WIDTHS}r CALL64r`, 0, "r>m"],
  ["IMUL{16rri,32rri,64rri32} MOV{S,Z}X{32,64}rr{8,16} MOVSX64rr32 MOV32rr", 0, "rr>rm"],
  ["{,V}{ADD,SUB,MUL,DIV,MIN,MAX}S{S,D}rr {,V}UCOMIS{S,D}rr", 1, "rr>rm"],
  [`{,V}${PACKED_FLOAT}rr V${PACKED_FLOAT}Yrr`, 1, "rr>rm"],
  [`{,V}${PACKED_INTEGER}rr V${PACKED_INTEGER}Yrr`, 1, "rr>rm"],
];
const UPDATES: readonly Row[] = [
  [ARITHMETIC, 0, "r>m"],
  [`{ADD,SUB,AND,OR,XOR}${IMMEDIATES} ADD${IMMEDIATES}_DB`, 0, "r>m"],
  [`{SHL,SHR,SAR,ROL,ROR}${WIDTHS}r{i,CL} {INC,DEC,NEG,NOT}${WIDTHS}r`, 0, "r>m"],
];

function sizeOf(opcode: string): number {
  const bits = /^MOV.X\d+rr(\d+)/.exec(opcode) ?? /(\d+)r/.exec(opcode);
  if (bits) return Number(bits[1]) / 8;
  if (/^V?(?!P)\w+S[SD]rr$/.test(opcode)) return opcode.endsWith("SSrr") ? 4 : 8;
  return opcode.endsWith("Yrr") ? 32 : 16;
}

function tabulate(): Map<string, MemoryForm[]> {
  const table = new Map<string, MemoryForm[]>();
  for (const row of [...LOADS, ...UPDATES]) {
    const [opcodes, input, change] = row;
    const [from, to] = change.split(">");
    for (const name of spell(opcodes)) {
      const size = sizeOf(name);
      const opcode = name.replace(from, to).replace("_DB", "");
      const isAligned = size === 16 && !name.startsWith("V");
      const form = { opcode, input, size, stores: UPDATES.includes(row), isAligned };
      table.set(name, [...(table.get(name) ?? []), form]);
    }
  }
  return table;
}

/** By the opcode of the form that has only registers. */
export const MEMORY_FORMS: ReadonlyMap<string, readonly MemoryForm[]> = tabulate();
