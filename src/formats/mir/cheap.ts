// The instructions that can be repeated in place of a reload: those that LLVM rematerialises.

import type { MirInstruction } from "./instruction";
import { FLAGS } from "./registers";
import { spell } from "./spell";
import type { MirFunction } from "./syntax";

export const CONSTANTS: ReadonlySet<string> = new Set(
  spell(`
    IMPLICIT_DEF MOV{8,16,32,64}ri MOV32ri64 MOV64ri32 MOV32r0 MOV{32,64}ImmSExti8
    V_SET{0,ALLONES} AVX_SET0 AVX{1,2}_SETALLONES AVX512_{128,256,512}_SET{0,ALLONES}
    {,AVX512_}FsFLD0{SH,SS,SD,F128} KSET{0,1}{B,W,D,Q} LD_Fp{0,1}{32,64,80}`),
);

const FIXED_ADDRESS =
  / = (?:\w+ )*LEA64(?:_32)?r (?:\$rip|\$noreg|%(?:fixed-)?stack\.)[^,]*, 1, \$noreg,/;
/** A load from an address without a register. One on the x87 must raise no exception. */
const FIXED_LOAD =
  / = (?:\w+ )*(?:[VK]?P?(?:MOV|BROADCAST)\w*[rk]m(?:_alt|8|16|32)?|nofpexcept LD_Fp\d+m\d*|LD_Fp80m) (?:\$rip|\$noreg|%fixed-stack\.(\d+)), 1, \$noreg, [^,]*, \$noreg\b/;
const CONSTANT_MEMORY =
  / :: \((?:(?:dereferenceable |invariant )*load \([^()]*\) from (?:constant-pool|got)\b|dereferenceable invariant load )/;

/** The arguments on the stack that nothing overwrites, by the numbers of their objects. */
export function findConstantArguments({ fields, blocks }: MirFunction): Set<number> {
  const objects = (fields.get("fixedStack") ?? "").matchAll(
    /\bid: +(\d+),[^}]*isImmutable: +true/g,
  );
  const ids = new Set(Array.from(objects, ([, id]) => Number(id)));
  // A tail call may put its own arguments there, under other numbers.
  const passesOnStack = (): boolean =>
    blocks.some(
      ({ instructions }) =>
        instructions.some(({ opcode }) => opcode.startsWith("TCRETURN")) &&
        instructions.some(({ text }) => text.includes("%fixed-stack") && !FIXED_LOAD.test(text)),
    );
  return ids.size > 0 && passesOnStack() ? new Set() : ids;
}

/** For an instruction whose only operand in the model is its result. */
export function isCheap(mir: MirInstruction, constantArguments: ReadonlySet<number>): boolean {
  const { opcode, text, registers } = mir;
  // A zero can be made without the flags where they are live.
  if (opcode !== "MOV32r0" && registers.some(({ physical }) => physical?.register === FLAGS))
    return false;
  if (CONSTANTS.has(opcode) || FIXED_ADDRESS.test(text)) return true;
  const load = FIXED_LOAD.exec(text);
  if (!load || /\((?:[a-z-]+ )*(?:volatile|monotonic|acquire|seq_cst|unordered) /.test(text))
    return false;
  return load[1] ? constantArguments.has(Number(load[1])) : CONSTANT_MEMORY.test(text);
}
