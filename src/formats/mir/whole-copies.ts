// Rewrites copies of sub-registers as copies of whole values, which an allocator can remove.
//
// Registers that such copies join all get the size of the widest, and the narrow ones are then
// mentioned through a sub-register, as they would be after LLVM's coalescer:
//
//   %1:gr32 = MOV32r0                                     undef %1.sub_32bit:gr64 = MOV32r0
//   %2:gr64 = SUBREG_TO_REG 0, %1, %subreg.sub_32bit      %2:gr64 = COPY %1
//
// The bytes that a copy carries in addition are undefined in its result, or else they are the zeros
// that SUBREG_TO_REG vouches for, which the instruction that wrote the low half has left.

import type { ClassOf, ClassTable } from "./classes";
import { Families } from "./families";
import {
  isDebug,
  type MirInstruction,
  type RegisterOperand,
  reworded,
  withOperands,
} from "./instruction";
import type { MirBlock } from "./syntax";

const SUBREGISTERS = new Map([
  [1, "sub_8bit"],
  [2, "sub_16bit"],
  [4, "sub_32bit"],
]);

export type VirtualOperand = RegisterOperand & { readonly virtual: number };

/** The result and the source of a copy between virtual registers, if it keeps nothing of the result. */
export function copiedPair({
  opcode,
  registers,
}: MirInstruction): readonly [VirtualOperand, VirtualOperand] | undefined {
  if ((opcode !== "COPY" && opcode !== "SUBREG_TO_REG") || registers.length !== 2) return undefined;
  const [result, source] = registers;
  const isLow = ({ virtual, subregister }: RegisterOperand): boolean =>
    virtual !== undefined && subregister !== "sub_8bit_hi";
  const overwrites = result.isDefinition && (result.isUndefined || !result.subregister);
  return overwrites && isLow(result) && isLow(source) && !source.isUndefined && !source.isDefinition
    ? (registers as [VirtualOperand, VirtualOperand])
    : undefined;
}

/** The same, but only within the general registers or within the low 16 bytes of the vectors. */
function widenablePair(mir: MirInstruction, classOf: ClassOf): ReturnType<typeof copiedPair> {
  const pair = copiedPair(mir);
  if (!pair) return undefined;
  const [result, source] = pair.map(({ virtual }) => classOf(virtual, mir.line));
  const kind = result.registers[0][0];
  const isAlike = kind === source.registers[0][0] && (kind === "r" || kind === "x");
  return isAlike && Math.max(result.size, source.size) <= 16 ? pair : undefined;
}

/** By virtual register, for those that grow: the size of the widest in its family. */
function findGrowth(blocks: readonly MirBlock[], classOf: ClassOf): Map<number, number> {
  const families = new Families();
  const sizes = new Map<number, number>();
  for (const { instructions } of blocks) {
    for (const mir of instructions) {
      const pair = widenablePair(mir, classOf);
      if (!pair) continue;
      families.join(pair[0].virtual, pair[1].virtual);
      for (const { virtual } of pair) sizes.set(virtual, classOf(virtual, mir.line).size);
    }
  }
  const widest = new Map<number, number>();
  for (const [virtual, size] of sizes) {
    const leader = families.leaderOf(virtual);
    widest.set(leader, Math.max(size, widest.get(leader) ?? 0));
  }
  const growth = new Map<number, number>();
  for (const [virtual, size] of sizes) {
    const wide = widest.get(families.leaderOf(virtual)) as number;
    if (wide > size) growth.set(virtual, wide);
  }
  return growth;
}

/** Changes the blocks' instructions, and gives the classes that hold from then on. */
export function widenCopies(
  blocks: readonly MirBlock[],
  declared: ClassOf,
  table: ClassTable,
): ClassOf {
  const growth = findGrowth(blocks, declared);

  function widen(mir: MirInstruction): MirInstruction {
    const pair = widenablePair(mir, declared);
    if (pair) {
      const [result, source] = pair;
      if (mir.opcode === "COPY" && !result.subregister && !source.subregister) return mir;
      return reworded(mir, `%${result.virtual} = COPY ${source.flags}%${source.virtual}`);
    }
    if (growth.size === 0 || isDebug(mir)) return mir;
    return withOperands(mir, ({ virtual, subregister, flags, isDefinition }) => {
      if (virtual === undefined || subregister || !growth.has(virtual)) return undefined;
      // A scalar in a vector register has the name of the whole.
      const { size, registers } = declared(virtual, mir.line);
      if (registers[0].startsWith("x")) return undefined;
      return `${isDefinition ? "undef " : ""}${flags}%${virtual}.${SUBREGISTERS.get(size)}`;
    });
  }

  for (const { instructions } of blocks)
    instructions.forEach((mir, index) => (instructions[index] = widen(mir)));
  const wider = new Map(
    Array.from(growth, ([virtual, size]) => [virtual, table.widened(declared(virtual, 0), size)]),
  );
  return (virtual, line) => wider.get(virtual) ?? declared(virtual, line);
}
