// Two-address form inserts a narrow value in a wider one by a copy that keeps the rest, which no
// allocator can remove. The two idioms that LLVM makes this way need no such copy:
//
//   %2 = IMPLICIT_DEF                   %1 = SETCCr 4
//   %2.sub_8bit = COPY %1               %2 = COPY %0                  %2 = COPY %0
//     becomes                           %2.sub_8bit = COPY %1         %2.sub_8bit = SETCCr 4
//   undef %2.sub_8bit = COPY %1

import { isDebug, type MirInstruction, parseInstruction, withOperands } from "./instruction";
import type { MirBlock } from "./syntax";
import { copiedPair } from "./whole-copies";

function isInsertion({ opcode, registers }: MirInstruction): boolean {
  if (opcode !== "COPY" || registers.length !== 2) return false;
  const [{ subregister, isUndefined }, source] = registers;
  return subregister !== undefined && !isUndefined && !source.isUndefined;
}

/** The virtual register that an instruction with this opcode writes whole. */
function resultOf(mir: MirInstruction | undefined, opcode: string): number | undefined {
  const result = mir?.opcode === opcode ? mir.registers.at(0) : undefined;
  return result?.isDefinition && !result.subregister ? result.virtual : undefined;
}

function withResult(mir: MirInstruction, result: string): MirInstruction {
  return withOperands(mir, (operand) => (operand === mir.registers[0] ? result : undefined));
}

/** A copy of nothing needs no move. */
function withoutUndefinedSource(mir: MirInstruction): MirInstruction {
  const result = mir.registers.length === 2 ? resultOf(mir, "COPY") : undefined;
  if (result === undefined || !mir.registers[1].isUndefined) return mir;
  return parseInstruction(`%${result} = IMPLICIT_DEF`, mir.line);
}

function countMentions(blocks: readonly MirBlock[]): Map<number | undefined, number> {
  const counts = new Map<number | undefined, number>();
  for (const mir of blocks.flatMap(({ instructions }) => instructions)) {
    if (isDebug(mir)) continue;
    for (const { virtual } of mir.registers) counts.set(virtual, (counts.get(virtual) ?? 0) + 1);
  }
  return counts;
}

/** Changes the blocks' instructions. */
export function simplifyInsertions(blocks: readonly MirBlock[]): void {
  let mentions: ReturnType<typeof countMentions> | undefined;
  for (const block of blocks) {
    block.instructions = block.instructions.map(withoutUndefinedSource);
    if (!block.instructions.some(isInsertion)) continue;
    const code = block.instructions.filter((mir) => !isDebug(mir));
    const changes = new Map<MirInstruction, MirInstruction[]>();
    code.forEach((mir, index) => {
      if (index === 0 || !isInsertion(mir)) return;
      const [{ virtual, subregister }, source] = mir.registers;
      const part = `%${virtual}.${subregister}`;
      const [previous, setter] = [code[index - 1], code[index - 2]];
      if (resultOf(previous, "IMPLICIT_DEF") === virtual && source.virtual !== virtual) {
        changes.set(previous, []).set(mir, [withResult(mir, `undef ${part}`)]);
      } else if (
        subregister === "sub_8bit" &&
        copiedPair(previous) &&
        source.virtual !== undefined &&
        resultOf(setter, "SETCCr") === source.virtual &&
        (mentions ??= countMentions(blocks)).get(source.virtual) === 2
      ) {
        changes.set(setter, []).set(mir, [withResult(setter, part)]);
      }
    });
    block.instructions = block.instructions.flatMap((mir) => changes.get(mir) ?? mir);
  }
}
