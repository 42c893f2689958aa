// The operands and facts that the model gets for MIR instructions.
//
// Ties are implicit in MIR, but after the two-address pass tied operands name one virtual register.
// So each register becomes a single operand, which is modified if it is both read and written.

import type { InstructionFacts, Value, ValueOperand } from "../../ir/model";
import { isCheap } from "./cheap";
import { commuted } from "./commuting";
import { destroyedBy, returningMask } from "./conventions";
import { type FoldContext, foldFor } from "./folding";
import { type MirInstruction, type RegisterOperand } from "./instruction";
import {
  ALL_LANES,
  FLAGS,
  isHighByte,
  LOW_VIEWS,
  type RegisterPart,
  SUBREGISTER_SIZES,
  TRACKED,
} from "./registers";

/** Reading an undefined register reads nothing, and writing a sub-register reads the rest. */
export function readsRegister(operand: RegisterOperand): boolean {
  return !operand.isUndefined && (!operand.isDefinition || operand.subregister !== undefined);
}

function isCopy({ opcode, registers }: MirInstruction): boolean {
  if ((opcode !== "COPY" && opcode !== "SUBREG_TO_REG") || registers.length !== 2) return false;
  return !registers.some(
    ({ subregister, physical }) =>
      subregister === "sub_8bit_hi" || (physical && isHighByte(physical)),
  );
}

/** The view that a copy reads, if its source and its result both have more bytes than it moves. */
function copiedView({ registers, line }: MirInstruction, context: FoldContext): string | undefined {
  const [result, { subregister, physical }] = registers;
  if (physical && !/^[rx]/.test(physical.register)) return undefined;
  const moved = physical?.size ?? SUBREGISTER_SIZES.get(subregister ?? "") ?? Infinity;
  const room = result.virtual === undefined ? Infinity : context.classOf(result.virtual, line).size;
  return moved < room ? LOW_VIEWS.get(moved) : undefined;
}

/** The narrow physical definitions that leave another part of their register live. */
export function findPartialWrites(
  instructions: readonly MirInstruction[],
  liveOut: readonly RegisterPart[],
): Set<RegisterOperand> {
  const partial = new Set<RegisterOperand>();
  const live = new Uint8Array(TRACKED.length);
  for (const { index, lanes } of liveOut) live[index] |= lanes;
  for (const { registers } of instructions.toReversed()) {
    for (const { physical, isDefinition } of registers) {
      if (physical && isDefinition)
        live[physical.index] &= physical.isPartial ? ~physical.lanes : ~ALL_LANES;
    }
    for (const operand of registers) {
      if (operand.physical && operand.isDefinition && live[operand.physical.index])
        partial.add(operand);
    }
    for (const operand of registers) {
      if (operand.physical && readsRegister(operand))
        live[operand.physical.index] |= operand.physical.lanes;
    }
  }
  return partial;
}

interface Access {
  reads: boolean;
  writes: boolean;
  early: boolean;
  /** Whether nothing uses what is written. */
  dead: boolean;
  readonly virtual?: number;
}

function gatherAccesses(
  group: readonly MirInstruction[],
  valueOf: (virtual: number, line: number) => Value,
  partialWrites: ReadonlySet<RegisterOperand> | undefined,
): Map<Value | string, Access> {
  const accesses = new Map<Value | string, Access>();
  for (const { registers, line } of group) {
    for (const operand of registers) {
      const { virtual, physical, isDefinition, flags } = operand;
      const reads = readsRegister(operand) || partialWrites?.has(operand) === true;
      // No inserted code touches the flags, so the allocator need not know about them.
      if (physical?.register === FLAGS || (!reads && !isDefinition)) continue;
      const key = physical?.register ?? valueOf(virtual as number, line);
      const access = accesses.get(key) ?? {
        reads: false,
        writes: false,
        early: false,
        dead: true,
        virtual,
      };
      accesses.set(key, access);
      access.reads ||= reads;
      access.writes ||= isDefinition;
      access.early ||= flags.includes("early-clobber");
      access.dead &&= flags.includes("dead ");
    }
  }
  return accesses;
}

export interface OperandContext extends FoldContext {
  readonly constantArguments: ReadonlySet<number>;
}

/** The first input of an instruction that commutes folds when it has become the second. */
function mayFold(mir: MirInstruction, virtual: number, context: FoldContext): boolean {
  const isFirst = mir.commutes && mir.registers[1].virtual === virtual;
  return foldFor(isFirst ? commuted(mir) : mir, virtual, context) !== undefined;
}

/** A group is one instruction, or all the terminators of a block. */
export function describeGroup(
  group: readonly MirInstruction[],
  context: OperandContext,
  valueOf: (virtual: number, line: number) => Value,
  partialWrites: ReadonlySet<RegisterOperand> | undefined,
): { operands: ValueOperand[]; facts: InstructionFacts } {
  const accesses = gatherAccesses(group, valueOf, partialWrites);
  const definesValue = [...accesses].some(([key, { writes }]) => writes && typeof key === "number");
  const operands: ValueOperand[] = [];
  let clobbers: string[] | undefined;
  for (const [value, { reads, writes, early, dead, virtual }] of accesses) {
    // A result may be put in a clobbered register, but must not meet a dead definition.
    if (typeof value === "string" && dead && !reads && !early && !definesValue)
      (clobbers ??= []).push(value);
    else {
      const canFold =
        virtual !== undefined && group.length === 1 && mayFold(group[0], virtual, context);
      operands.push({
        role: !writes ? "use" : reads ? "modify" : "def",
        value,
        early,
        place: canFold ? "any" : undefined,
      });
    }
  }

  const first = group.at(0);
  if (!first) return { operands, facts: {} };
  const mask = returningMask(first);
  if (mask !== undefined && destroyedBy(mask).length > 0)
    clobbers = [...(clobbers ?? []), ...destroyedBy(mask)];
  const roles = operands.map(({ role }) => role).join();
  const copy = roles === "def,use" && isCopy(first);
  if (copy) operands[1] = { ...operands[1], view: copiedView(first, context) };
  if (first.commutes) operands[0] = { ...operands[0], tiedTo: 1 };
  const facts = {
    line: first.line,
    call: mask !== undefined,
    clobbers,
    folds: operands.some(({ place }) => place === "any"),
    copy,
    vanishes: copy,
    cheap: roles === "def" && definesValue && isCheap(first, context.constantArguments),
    commutes: first.commutes,
  };
  return { operands, facts };
}
