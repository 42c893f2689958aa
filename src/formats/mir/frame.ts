// What LLVM's frame lowering will do after us, and what it must be told because MIR forgets it.

import { destroyedBy, returningMask } from "./conventions";
import type { MirInstruction } from "./instruction";
import type { ModuleFacts } from "./module";
import { type MirBlock, type MirFunction, unsupported } from "./syntax";

const FRAME_FACTS =
  /\b(?:isFrameAddressTaken|hasStackMap|hasPatchPoint|callsEHReturn|callsUnwindInit): +true/;
const PUSHES = /^(?:RDFLAGS|WRFLAGS|PUSH)/;
const EMPTY_ASM = /INLINEASM &""/;

/**
 * The registers that LLVM's frame lowering will keep for itself. Reserving one too many is safe,
 * so a function whose attributes are unknown is taken to ask for a realigned frame.
 */
export function frameRegisters({ name, fields }: MirFunction, module: ModuleFacts): string[] {
  const attributes = module.attributes.get(name) ?? '"stackrealign"';
  const facts = ["frameInfo", "callsEHReturn", "callsUnwindInit"]
    .map((key) => fields.get(key))
    .join("\n");
  const stack = fields.get("stack") ?? "";
  const movesStackPointer =
    /type: +variable-sized/.test(stack) || /hasOpaqueSPAdjustment: +true/.test(facts);
  const isRealigned =
    /"stackrealign"|\balignstack\b/.test(attributes) ||
    Array.from((facts + stack).matchAll(/(?:maxA|\ba)lignment: +(\d+)/g)).some(
      ([, bytes]) => Number(bytes) > module.stackAlignment,
    );
  const wantsFrame = /"frame-pointer"="(?!none")/.test(attributes);

  const reserved = Array.from(attributes.matchAll(/\+reserve-(r\d+)/g), (match) => match[1]);
  if (wantsFrame || movesStackPointer || isRealigned || FRAME_FACTS.test(facts)) {
    reserved.push("rbp");
  }
  // Neither rsp nor rbp is then a known distance from the aligned objects, so rbx points at them.
  if (movesStackPointer && isRealigned) reserved.push("rbx");
  return reserved;
}

/** The frame or base pointer that a call does not preserve, if there is one. */
export function pointerLostIn(
  mir: MirInstruction,
  reserved: readonly string[],
): string | undefined {
  const mask = reserved.length > 0 ? returningMask(mir) : undefined;
  if (mask === undefined) return undefined;
  return destroyedBy(mask).find((register) => /^rb/.test(register) && reserved.includes(register));
}

function checkCallsOf({ instructions }: MirBlock, name: string, reserved: readonly string[]): void {
  let hasStackArguments = false;
  for (const mir of instructions) {
    if (mir.opcode === "ADJCALLSTACKDOWN64") hasStackArguments = !/64 0,/.test(mir.code);
    const lost = pointerLostIn(mir, reserved);
    if (lost === undefined) continue;
    const passesPointer = mir.registers.some(
      ({ physical }) => physical && reserved.includes(physical.register),
    );
    if (!hasStackArguments && !passesPointer) continue;
    const cause =
      `this call's convention destroys ${lost}, which holds the frame, and it passes values there ` +
      "or on the stack; use the C convention, or no frame pointer, alloca or over-aligned variable";
    throw unsupported(name, mir.line, cause);
  }
}

/**
 * LLVM saves the frame and base pointers around a call that destroys them. No slot can be reached
 * meanwhile, so that stretch must be the call alone.
 */
export function checkCalls({ name, blocks }: MirFunction, reserved: readonly string[]): void {
  if (reserved.length > 0) for (const block of blocks) checkCallsOf(block, name, reserved);
}

function has({ blocks }: MirFunction, test: (mir: MirInstruction) => boolean): boolean {
  return blocks.some(({ instructions }) => instructions.some(test));
}

/**
 * What to put first in the function. MIR forgets that a call destroys the frame or base pointer,
 * but LLVM looks for such calls in any function that has inline assembly.
 */
export function frameReminders(syntax: MirFunction, reserved: readonly string[]): string[] {
  return has(syntax, (mir) => pointerLostIn(mir, reserved) !== undefined)
    ? ['INLINEASM &"", 0']
    : [];
}

/** Even with no text, if it names the frame pointer: LLVM then pushes that around it. */
function asmMayPush({ opcode, text, registers }: MirInstruction): boolean {
  if (!opcode.startsWith("INLINEASM")) return false;
  return !EMPTY_ASM.test(text) || registers.some(({ physical }) => physical?.register === "rbp");
}

/**
 * Whether the frame must stay out of the red zone, because the function may write there. MIR
 * forgets its pushes. Inline assembly may push as well, and cannot know of the slots that we add.
 */
export function mayPush(syntax: MirFunction, hasSlots: boolean): boolean {
  return has(syntax, (mir) => PUSHES.test(mir.opcode) || (hasSlots && asmMayPush(mir)));
}
