// Folding: an instruction takes one of its operands from memory, and needs no register for it.

import type { ClassOf, NamedClass } from "./classes";
import { pointerLostIn } from "./frame";
import {
  inputIndex,
  type MirInstruction,
  parseInstruction,
  type RegisterOperand,
  withoutNumber,
} from "./instruction";
import { MEMORY_FORMS, type MemoryForm } from "./memory-forms";
import { partOfSize, SUBREGISTER_SIZES } from "./registers";
import { slotAlignment, spillOpcode } from "./spills";
import type { Target } from "./target";

export interface Fold extends Pick<MemoryForm, "opcode" | "size" | "stores"> {
  /** The operand that an address replaces. */
  readonly operand: RegisterOperand;
}

/** What folding needs to know about the function. */
export interface FoldContext extends Target {
  readonly reserved: readonly string[];
  readonly classOf: ClassOf;
}

/** A copy within the general or the vector registers becomes a load or a store. */
function foldCopy(
  { registers, line }: MirInstruction,
  operand: RegisterOperand,
  context: FoldContext,
): Fold | undefined {
  const { virtual, subregister, isDefinition: stores } = operand;
  const other = registers.find((each) => each !== operand);
  const { registers: members, size: whole } = context.classOf(virtual as number, line);
  const size = subregister ? (SUBREGISTER_SIZES.get(subregister) as number) : whole;
  if (
    !other ||
    registers.length !== 2 ||
    other.isUndefined !== (other.isDefinition && !!other.subregister)
  )
    return undefined;
  if (stores && subregister) return undefined;
  const otherClass = other.virtual === undefined ? undefined : context.classOf(other.virtual, line);
  const otherSize = other.subregister ? SUBREGISTER_SIZES.get(other.subregister) : otherClass?.size;
  const register = other.physical?.register ?? (otherClass as NamedClass).registers[0];
  const isAlike = register[0] === members[0][0] && "rx".includes(register[0]);
  const fits = other.physical
    ? isAlike && partOfSize(register, size) === other.physical
    : otherSize === size;
  return isAlike && fits
    ? { opcode: spillOpcode(register, size, stores, context), size, stores, operand }
    : undefined;
}

/** The memory form for an input. `stores` tells whether the result shares its register. */
export function memoryFormFor(
  mir: MirInstruction,
  operand: RegisterOperand,
  stores: boolean,
): MemoryForm | undefined {
  if (operand.isDefinition || operand.isUndefined || operand.flags.includes("implicit"))
    return undefined;
  const input = inputIndex(mir, operand);
  return MEMORY_FORMS.get(mir.opcode)?.find(
    (form) => form.input === input && form.stores === stores,
  );
}

/** How an instruction would take a virtual register from its slot, if it can. */
export function foldFor(
  mir: MirInstruction,
  virtual: number,
  context: FoldContext,
): Fold | undefined {
  const { opcode, registers, line } = mir;
  if (opcode !== "COPY" && !MEMORY_FORMS.has(opcode)) return undefined;
  if (pointerLostIn(mir, context.reserved)) return undefined;
  const own = registers.filter((operand) => operand.virtual === virtual);
  if (own.some(({ subregister }) => subregister === "sub_8bit_hi")) return undefined;
  if (opcode === "COPY") return own.length === 1 ? foldCopy(mir, own[0], context) : undefined;

  // Writing a sub-register may clear the rest, which writing to memory would not.
  const stores = own.length === 2 && own[0].isDefinition && !own[0].subregister;
  const operand = own[own.length - 1];
  const form = own.length === 1 || stores ? memoryFormFor(mir, operand, stores) : undefined;
  const { size } = context.classOf(virtual, line);
  if (!form || form.size > size) return undefined;
  return form.isAligned && slotAlignment(size, context) < form.size
    ? undefined
    : { ...form, operand };
}

/** The instruction in its memory form. `note` tells LLVM's later passes of the access. */
export function applyFold(
  mir: MirInstruction,
  { opcode, stores, operand }: Fold,
  address: string,
  note: string,
): MirInstruction {
  const { text, opcodeEnd, operandsEnd, registers } = mir;
  const results = stores ? "" : text.slice(0, opcodeEnd - mir.opcode.length);
  const operands = operand.isDefinition
    ? ` ${address},${text.slice(opcodeEnd, operandsEnd)}`
    : text.slice(opcodeEnd, operand.start) + address + text.slice(operand.end, operandsEnd);
  // The debugger finds a value by its operand's index, which only a leading result keeps.
  const keepsIndices = !stores && registers[0].start < opcodeEnd;
  const trailer = text.slice(operandsEnd);
  return parseInstruction(
    results + opcode + operands + (keepsIndices ? trailer : withoutNumber(trailer)) + note,
    mir.line,
  );
}
