// Variable locations in the allocated code. Each is either still right, or becomes undefined.
//
// Most name the instruction that made the value, by its `debug-instr-number`. LLVM follows such a
// value through moves and spills by itself, and takes it as undefined if the instruction is gone.

import type { Line } from "./emit";
import {
  type MirInstruction,
  parseInstruction,
  type RegisterOperand,
  withOperands,
} from "./instruction";
import { partNamed, TRACKED } from "./registers";
import type { MirBlock } from "./syntax";

/** Goes through one block, and knows which registers still hold what they held in the input. */
export class DebugLocations {
  /** By position in TRACKED. */
  private readonly isIntact = new Uint8Array(TRACKED.length);

  /** Only at the function's start are the registers that are not live known to be unchanged. */
  constructor(block: MirBlock, isStart: boolean) {
    this.isIntact.fill(Number(isStart));
    for (const name of block.liveIns) {
      const part = partNamed(name);
      if (part) this.isIntact[part.index] = 1;
    }
  }

  /** Notes lines of output, and the instruction that they end in, if any. */
  pass(lines: readonly Line[], mir?: MirInstruction): void {
    for (const { writes } of lines) for (const { index } of writes) this.isIntact[index] = 0;
    for (const { physical, isDefinition } of mir?.registers ?? []) {
      if (physical && isDefinition) this.isIntact[physical.index] = 1;
    }
  }

  /** A debug instruction, without the locations that no longer hold their variable. */
  rewrite(mir: MirInstruction): Line[] {
    const isLost = ({ physical }: RegisterOperand): boolean =>
      !physical || !this.isIntact[physical.index];
    if (mir.opcode === "DBG_PHI" && mir.registers.some(isLost)) return [];
    const { text } = withOperands(mir, (operand) => (isLost(operand) ? "$noreg" : undefined));
    return [{ text, reads: [], writes: [] }];
  }
}

const NUMBER = /(?:debug-instr-number |dbg-instr-ref\(|DBG_PHI \S+ |srcinst: +|dstinst: +)(\d+)/g;
/** An instruction that is sure to emit code and to have operands, and has no number yet. */
const CARRIER =
  /^ {4}(?!.*(?:-instr-|-marker|pcsections|mmra|cfi-type))(?:.* = )?(?:RET|TCRETURN|JMP|JCC|CALL|MOV|LEA|ADJCALL)\w* .*/m;

/**
 * LLVM numbers new instructions on from the highest number that it finds on one. A reference to an
 * instruction that is gone would then name a stranger. So one instruction gets a number above all.
 */
export function reserveNumbers(fields: string, body: string): string {
  let highest = 0;
  for (const [, number] of (fields + body).matchAll(NUMBER))
    highest = Math.max(highest, Number(number));
  if (highest === 0) return body;
  return body.replace(CARRIER, (line) => {
    const { operandsEnd } = parseInstruction(line, 0);
    return `${line.slice(0, operandsEnd)}, debug-instr-number ${highest + 1}${line.slice(operandsEnd)}`;
  });
}
