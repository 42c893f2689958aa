// Pairs of allocated instructions that x86 can do as one.

import { returningMask } from "./conventions";
import type { Line, LiveLanes } from "./emit";
import { applyFold, memoryFormFor } from "./folding";
import { type MirInstruction, parseInstruction } from "./instruction";
import { FLAGS_INDEX, partOfSize, type RegisterPart } from "./registers";
import { spell } from "./spell";

/** By opcode: the bytes that a plain load reads. */
export const PLAIN_LOADS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    1: "MOV8rm",
    2: "MOV16rm",
    4: "MOV32rm {,V}MOVSSrm_alt",
    8: "MOV64rm {,V}MOVSDrm_alt",
    16: "{,V}MOV{APS,APD,DQA}rm VMOV{UPS,UPD,DQU}rm",
    32: "VMOV{APS,APD,DQA,UPS,UPD,DQU}Yrm",
  }).flatMap(([size, opcodes]) => spell(opcodes).map((opcode) => [opcode, Number(size)])),
);
/** The linker rewrites the instructions that have other flags, and knows only a few. */
const LOAD =
  /^renamable \$(\w+) = (\w+) ((?:[^,]+, ){3}(?:target-flags\(x86-gotpcrel\) )?[^,(]+, \$noreg)\b.*?( :: .*)?$/;

/** A constant that is loaded for one instruction becomes its memory operand. So does a slot. */
function foldLoad(load: string, next: string, live: LiveLanes): string | undefined {
  const [, name, opcode = "", address, note = ""] = LOAD.exec(load) ?? [];
  const size = PLAIN_LOADS.get(opcode);
  if (size === undefined) return undefined;
  const mir = parseInstruction(next, 0);
  const operand = mir.registers.find(({ physical }) => physical?.name === name);
  if (!operand?.physical || (returningMask(mir) ?? "csr_64") !== "csr_64") return undefined;
  const { index } = operand.physical;
  const others = mir.registers.filter((each) => each !== operand && each.physical?.index === index);
  const isLastRead = others.length === 0 && live[index] === 0;
  const form = isLastRead ? memoryFormFor(mir, operand, false) : undefined;
  if (!form || form.size > size || (form.isAligned && opcode.startsWith("V"))) return undefined;
  return applyFold(mir, { ...form, operand }, address, note).text;
}

export const ADDITIONS: ReadonlySet<string> = new Set(
  spell("ADD{32,64}rr{,_DB} ADD{32ri,64ri32}{,_DB} {INC,DEC}{32,64}r"),
);
const MOVE = /^renamable \$\w+ = COPY renamable \$\w+(?:,|$)/;

/** The index and the displacement that do what an addition does to `sum`, which starts as `base`. */
function addendOf(mir: MirInstruction, sum: RegisterPart, base: RegisterPart): string | undefined {
  if (!mir.opcode.startsWith("ADD")) return `$noreg, ${mir.opcode.startsWith("INC") ? 1 : -1}`;
  const [, first, second] = mir.registers;
  const addend = /^, ([^,]*)/.exec(mir.code.slice(first.end))?.[1] ?? "";
  if (mir.opcode.includes("ri"))
    return String(Number(addend) | 0) === addend ? `$noreg, ${addend}` : undefined;
  if (!second.physical || second.start !== first.end + 2 || second.isUndefined) return undefined;
  return `$${(second.physical.index === sum.index ? base : second.physical).register}, 0`;
}

/** A move and an addition to its result become `lea`, if nothing reads the flags. */
function addWithoutMove(move: string, next: string, live: LiveLanes): string | undefined {
  if (live[FLAGS_INDEX] !== 0 || !MOVE.test(move)) return undefined;
  const mir = parseInstruction(next, 0);
  if (!ADDITIONS.has(mir.opcode) || mir.registers.length < 3) return undefined;
  const [to, from] = parseInstruction(move, 0).registers.map(({ physical }) => physical);
  const sum = mir.registers[0].physical;
  if (!sum || !from || !to || to.index !== sum.index || to.size < sum.size) return undefined;
  const isMoved =
    mir.registers[0].isDefinition && from.register.startsWith("r") && from.size === to.size;
  const addend = isMoved ? addendOf(mir, sum, from) : undefined;
  if (addend === undefined) return undefined;
  const operands = `$${from.register}, 1, ${addend}, $noreg`;
  const whole = partOfSize(sum.register, 8);
  const lea =
    sum === whole ? `LEA64r ${operands}` : `LEA64_32r ${operands}, implicit-def $${whole.name}`;
  return `renamable $${sum.name} = ${lea}${next.slice(mir.operandsEnd)}`;
}

/** One instruction that does what two do, if there is one. `live` holds after the second. */
export function fuse(first: Line, second: string, live: LiveLanes): string | undefined {
  if (!first.isPure) return undefined;
  return foldLoad(first.text, second, live) ?? addWithoutMove(first.text, second, live);
}
