// Two-address form has already chosen which input an instruction overwrites, and copies it first.
// Where the inputs could trade places, that choice is undone, and left to the allocator:
//
//   %3 = COPY %1
//   %3 = ADD32rr %3, %2          %3 = ADD32rr %1, %2, with its result tied to either input

import type { ClassOf } from "./classes";
import { Families } from "./families";
import {
  isDebug,
  type MirInstruction,
  type RegisterOperand,
  reworded,
  withOperands,
} from "./instruction";
import { isUnrestricted } from "./registers";
import { spell } from "./spell";
import type { MirBlock } from "./syntax";
import { copiedPair, type VirtualOperand } from "./whole-copies";

/** Those with a VEX encoding have no tie. */
export const COMMUTABLE: ReadonlySet<string> = new Set(
  spell(`
    {ADD,ADC,AND,OR,XOR}{8,16,32,64}rr ADD{8,16,32,64}rr_DB {IMUL,CMOV}{16,32,64}rr
    {ADD,MUL}{S,P}{S,D}rr {AND,OR,XOR}P{S,D}rr
    P{ADD{B,W,D,Q},ADD{S,US}{B,W},AND,OR,XOR,AVG{B,W},CMPEQ{B,W,D}}rr
    P{MUL{LW,LD,HW,HUW,UDQ},MADDWD,{MIN,MAX}{S,U}{B,W,D}}rr`),
);

/** The same operation with its inputs exchanged. A conditional move gets the opposite condition. */
export function commuted(mir: MirInstruction): MirInstruction {
  const { text, opcode, operandsEnd } = mir;
  const [, first, second] = mir.registers;
  const rest = text.slice(second.end, operandsEnd);
  return reworded(
    mir,
    `${text.slice(0, first.start)}${text.slice(second.start, second.end)}, ` +
      text.slice(first.start, first.end) +
      (opcode.startsWith("CMOV") ? rest.replace(/\d+/, (code) => `${Number(code) ^ 1}`) : rest),
  );
}

/** Whether an instruction is `%a = OP %a, %c`, and keeps nothing of the old `%a`. */
function couldCommute({ opcode, registers }: MirInstruction): boolean {
  if (!COMMUTABLE.has(opcode) || registers.length < 3) return false;
  const [result, first, second] = registers;
  const isInput = ({ virtual, flags, subregister }: RegisterOperand): boolean =>
    virtual !== undefined && /^(?:killed )?$/.test(flags) && subregister !== "sub_8bit_hi";
  const { subregister = "sub_32bit" } = result;
  return (
    (result.isUndefined || subregister === "sub_32bit") &&
    isInput(first) &&
    isInput(second) &&
    first.virtual === result.virtual &&
    second.virtual !== result.virtual &&
    registers.slice(3).every(({ virtual }) => virtual === undefined)
  );
}

/** Adds to `found` each such instruction with its copy, if the copy could as well stand just before it. */
function findCopies(
  { instructions }: MirBlock,
  classOf: ClassOf,
  found: Map<MirInstruction, MirInstruction>,
): void {
  if (!instructions.some(couldCommute)) return;
  const lastMention = new Map<number | undefined, number>();
  const lastWrite = new Map<number | undefined, number>();
  instructions.forEach((mir, index) => {
    if (isDebug(mir)) return;
    const at = couldCommute(mir) ? lastMention.get(mir.registers[0].virtual) : undefined;
    const pair = at === undefined ? undefined : copiedPair(instructions[at]);
    if (at !== undefined && pair) {
      const [result, source] = pair;
      const values = [result.virtual, source.virtual, mir.registers[2].virtual as number];
      const [own, ...inputs] = values.map((virtual) => classOf(virtual, mir.line));
      const isMovable =
        result.virtual === mir.registers[0].virtual &&
        new Set(values).size === 3 &&
        (lastWrite.get(source.virtual) ?? -1) < at;
      const isWhole = own === inputs[0] && !result.subregister && !source.subregister;
      if (isMovable && isWhole && inputs.every(isUnrestricted)) found.set(mir, instructions[at]);
    }
    for (const { virtual, isDefinition } of mir.registers) {
      lastMention.set(virtual, index);
      if (isDefinition) lastWrite.set(virtual, index);
    }
  });
}

/**
 * Forgets the choices that are already the best. An input that alone ends here is the one to
 * overwrite. So is a variable that is updated in place, which can then be updated in its slot too.
 * And a result that other blocks write as well belongs wherever they put it.
 */
function dropSettled(
  blocks: readonly MirBlock[],
  found: Map<MirInstruction, MirInstruction>,
): void {
  const tying = new Set(found.values());
  const variables = new Families();
  /** By virtual register: the only block that writes it, if there is just one. */
  const writer = new Map<number | undefined, MirBlock | undefined>();
  for (const block of blocks) {
    for (const mir of block.instructions) {
      const pair = tying.has(mir) ? undefined : copiedPair(mir);
      if (pair) variables.join(pair[0].virtual, pair[1].virtual);
      const { virtual, isDefinition } = mir.registers.at(0) ?? {};
      if (isDefinition && writer.get(virtual) !== block)
        writer.set(virtual, writer.has(virtual) ? undefined : block);
    }
  }
  const ends = ({ flags }: RegisterOperand): boolean => flags.includes("killed");
  for (const [mir, copy] of found) {
    const [result, source] = copy.registers as readonly VirtualOperand[];
    const isInPlace = variables.leaderOf(result.virtual) === variables.leaderOf(source.virtual);
    const isBest = ends(source) && (isInPlace || !ends(mir.registers[2]));
    if (isBest || !writer.get(result.virtual)) found.delete(mir);
  }
}

/** Changes the blocks' instructions. Those that result have `commutes` set. */
export function untieCommutable(blocks: readonly MirBlock[], classOf: ClassOf): void {
  const found = new Map<MirInstruction, MirInstruction>();
  for (const block of blocks) findCopies(block, classOf, found);
  if (found.size === 0) return;
  dropSettled(blocks, found);

  function untied(mir: MirInstruction): MirInstruction {
    const source = found.get(mir)?.registers[1].virtual;
    if (source === undefined) return mir;
    const [result, first] = mir.registers;
    const part = result.subregister ? `.${result.subregister}` : "";
    const changed = withOperands(mir, (operand) => {
      if (operand === first) return `%${source}${part}`;
      return operand === result && part ? `undef %${result.virtual}${part}` : undefined;
    });
    return { ...changed, commutes: true };
  }

  const copies = new Set(found.values());
  for (const block of blocks)
    block.instructions = block.instructions.filter((mir) => !copies.has(mir)).map(untied);
}
