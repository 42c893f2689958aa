// One line of MIR, cut around its register operands so that it can be put together again.

import { partNamed, type RegisterPart } from "./registers";

export interface RegisterOperand {
  /** The span of the flags and the register in the instruction's text. */
  readonly start: number;
  readonly end: number;
  /** The words before the register, each with a space after it. */
  readonly flags: string;
  readonly isDefinition: boolean;
  readonly isUndefined: boolean;
  /** A virtual register's number, or else the physical register. */
  readonly virtual?: number;
  readonly subregister?: string;
  readonly physical?: RegisterPart;
}

export interface MirInstruction {
  readonly text: string;
  readonly line: number;
  readonly opcode: string;
  /** Virtual registers, and the physical ones that are tracked. */
  readonly registers: readonly RegisterOperand[];
  readonly opcodeEnd: number;
  /** Where more operands can be added: before any debug location or memory operand. */
  readonly operandsEnd: number;
  /** The operands with strings and comments blanked out, at their positions in `text`. */
  readonly code: string;
  /** Set where its result is not yet tied to its first input, and may be to the second instead. */
  readonly commutes?: boolean;
}

const OPAQUE = /"[^"]*"|\/\*.*?(?:\*\/|$)/g;
const TRAILER =
  / :: |,? (?:pre-instr-symbol|post-instr-symbol|heap-alloc-marker|pcsections|mmra|cfi-type|debug-instr-number|debug-location) /;
const REGISTER =
  /(?<![^ ])((?:(?:implicit-def|implicit|def|dead|killed|undef|internal|early-clobber|debug-use|renamable) ){0,9})(?:%(\d+)(?:\.(\w+))?(?::\w+)?|\$(\w+))/g;
/** Instruction flags are in lower case, and opcodes begin with a capital. */
const OPCODE = /(?<![^ ])[A-Z]\w*/;

/** Far more than x86 has. It only bounds what odd input can leave behind. */
const MAX_OPCODES = 50_000;
const opcodes = new Map<string, string>();

/** One string for each opcode. It is a copy, since a slice would keep the whole file alive. */
function sharedOpcode(name: string): string {
  let shared = opcodes.get(name);
  if (shared === undefined) {
    shared = [...name].join("");
    if (opcodes.size < MAX_OPCODES) opcodes.set(shared, shared);
  }
  return shared;
}

export function parseInstruction(text: string, line: number): MirInstruction {
  const hasOpaque = text.includes('"') || text.includes("/*");
  const blanked = hasOpaque ? text.replace(OPAQUE, (span) => "_".repeat(span.length)) : text;
  const trailer = blanked.search(TRAILER);
  const code = trailer < 0 ? blanked : blanked.slice(0, trailer);
  const opcode = OPCODE.exec(code);
  const registers: RegisterOperand[] = [];
  REGISTER.lastIndex = 0;
  for (let match = REGISTER.exec(code); match; match = REGISTER.exec(code)) {
    const [, flags, number, subregister, name] = match as (string | undefined)[];
    const physical = name === undefined ? undefined : partNamed(name);
    if (number === undefined && !physical) continue;
    const words = flags ?? "";
    registers.push({
      start: match.index,
      end: REGISTER.lastIndex,
      flags: words,
      isDefinition: match.index < (opcode?.index ?? 0) || /(?<!un)def /.test(words),
      isUndefined: words.includes("undef "),
      virtual: number === undefined ? undefined : Number(number),
      subregister,
      physical,
    });
  }
  return {
    text,
    line,
    opcode: sharedOpcode(opcode?.[0] ?? ""),
    registers,
    opcodeEnd: opcode ? opcode.index + opcode[0].length : 0,
    operandsEnd: code.length,
    code,
  };
}

/** Another instruction in the place of this one, with its debug location and memory operands. */
export function reworded(
  { text, operandsEnd, line }: MirInstruction,
  code: string,
): MirInstruction {
  return parseInstruction(code + text.slice(operandsEnd), line);
}

/** The instruction with new text for each register operand for which `change` has some. */
export function withOperands(
  mir: MirInstruction,
  change: (operand: RegisterOperand) => string | undefined,
): MirInstruction {
  const text = mir.registers.reduceRight((rest, operand) => {
    const changed = change(operand);
    return changed === undefined
      ? rest
      : rest.slice(0, operand.start) + changed + rest.slice(operand.end);
  }, mir.text);
  return text === mir.text ? mir : parseInstruction(text, mir.line);
}

/** An operand's place among those that follow the opcode, whatever kinds they are of. */
export function inputIndex(
  { code, opcodeEnd }: MirInstruction,
  { start }: RegisterOperand,
): number {
  let commas = 0;
  for (let at = opcodeEnd; at < start; at++) if (code[at] === ",") commas++;
  return commas;
}

/** Takes away the number by which the debugger knows an instruction's results. */
export function withoutNumber(text: string): string {
  return text.replace(/,? debug-instr-number \d+(?!\d|,)|(?<= )debug-instr-number \d+, /, "");
}

/** These produce no code, and must not keep a value alive. */
export function isDebug({ opcode }: MirInstruction): boolean {
  return opcode.startsWith("DBG_");
}

export function isTerminator({ opcode }: MirInstruction): boolean {
  return /^(?:JCC_|JMP|RET|IRET|LRET|TCRETURN|TAILJMP|EH_RETURN|XBEGIN_)/.test(opcode);
}

export function isIndirectJump({ opcode }: MirInstruction): boolean {
  return /^JMP64[rm]/.test(opcode);
}

export function isAsmGoto({ opcode }: MirInstruction): boolean {
  return opcode === "INLINEASM_BR";
}

/** The name or the list of the registers that survive a call, if this is one. */
export function registerMask({ code }: MirInstruction): string | undefined {
  return / (csr_\w+|CustomRegMask\([^)]*\))/.exec(code)?.[1];
}

/** The blocks that an instruction names. */
export function namedBlocks({ code }: MirInstruction): number[] {
  return Array.from(code.matchAll(/%bb\.(\d+)/g), (match) => Number(match[1]));
}
