// Refuses the MIR that we cannot allocate correctly, by name.

import { isKnownMask, returningMask } from "./conventions";
import { isAsmGoto, isDebug, isTerminator, type MirInstruction, namedBlocks } from "./instruction";
import type { ModuleFacts } from "./module";
import { SUBREGISTER_SIZES } from "./registers";
import { type MirBlock, type MirFunction, scalarField, unsupported } from "./syntax";

const STOP_THERE = "write the MIR with llc -stop-before=greedy, at -O1 or higher";
const TOO_EARLY = /^(?:PHI|INSERT_SUBREG|EXTRACT_SUBREG|REG_SEQUENCE|G_\w+)$/;
const UNSUPPORTED =
  /^(?:STATEPOINT|PATCHPOINT|STACKMAP|FAULTING_OP|BUNDLE|EH_SjLj\w*|CATCHRET|CLEANUPRET|LOCAL_ESCAPE)$/;
const TWO_ADDRESS =
  /^(?:ADD|SUB|AND|OR|XOR|IMUL|SHL|SHR|SAR|INC|DEC|NEG|NOT)(?:8|16|32|64)r(?:[rmi]|i32|CL)?$/;
const NAMED_REGISTER =
  /(?<![^ ])%(?!\d|(?:stack|fixed-stack|const|jump-table|bb|ir|ir-block|subreg)\.)\w+/;
/** After the size of the arguments come the bytes pushed before this instruction, and after it. */
const PUSHES_ARGUMENTS = /^ADJCALLSTACKDOWN64 \d+, (?:\d+, )?[1-9]/;
/** The last number of a tail call is how far it moves the return address. */
const GROWS_ARGUMENTS = /^TCRETURN.*, -\d+, (?:\d+, )?(?:csr_|CustomRegMask)/;
/** Attributes whose prologues need facts that MIR does not record, and their cures. */
const LOST_IN_MIR = [
  ['"split-stack"', "compile without -fsplit-stack"],
  ["cxx_fast_tlscc", "use the C convention"],
  ["swiftasync", "pass the context as an ordinary argument"],
];

function conventionFault(instruction: MirInstruction): string | undefined {
  const { opcode, code } = instruction;
  if (PUSHES_ARGUMENTS.test(code)) {
    return "it pushes call arguments, which MIR cannot record; give both llc steps -no-x86-call-frame-opt";
  }
  if (GROWS_ARGUMENTS.test(code)) {
    return "this tail call needs more stack for arguments than its caller got, which MIR cannot record; make it an ordinary call";
  }
  if (opcode === "PLEA64r") {
    return "its inline assembly uses rbx, the base pointer, which MIR cannot record; use another register there";
  }
  const mask = returningMask(instruction);
  if (mask === undefined || isKnownMask(mask)) return undefined;
  return `the calling convention with the mask ${mask} is not supported; use the C convention`;
}

function instructionFault(instruction: MirInstruction): string | undefined {
  const { opcode, code, registers } = instruction;
  if (opcode === "" || code.endsWith("{"))
    return `cannot read the instruction "${instruction.text}"`;
  if (TOO_EARLY.test(opcode)) return `${opcode} belongs to an earlier stage; ${STOP_THERE}`;
  if (UNSUPPORTED.test(opcode)) return `${opcode} is not supported`;
  const [result, input] = registers as Partial<typeof registers>;
  if (result?.isDefinition && input?.virtual !== undefined && result.virtual !== input.virtual) {
    if (TWO_ADDRESS.test(opcode)) return `${opcode} is not yet in two-address form; ${STOP_THERE}`;
  }
  const named = NAMED_REGISTER.exec(code);
  if (named) return `the named virtual register ${named[0]} is not supported; number it`;
  const odd = registers.find(
    ({ subregister }) => subregister && !SUBREGISTER_SIZES.has(subregister),
  );
  return odd && `the sub-register ${odd.subregister} is not supported`;
}

function controlFault(
  block: MirBlock,
  instruction: MirInstruction,
  afterTerminator: boolean,
): string | undefined {
  if (isDebug(instruction)) return undefined;
  const branches = isTerminator(instruction) || isAsmGoto(instruction);
  if (afterTerminator && !branches) return `${instruction.opcode} follows the end of its block`;
  if (!instruction.code.includes("%bb.")) return undefined;
  if (!branches)
    return `${instruction.opcode} takes the address of a block, which is not supported`;
  const missing = namedBlocks(instruction).find(
    (id) => !block.successors.some((each) => each.id === id),
  );
  if (missing === undefined) return undefined;
  return `bb.${missing} is not among the successors of its block; do not use -simplify-mir`;
}

export function checkSupported(
  { name, line, fields, blocks }: MirFunction,
  module: ModuleFacts,
): void {
  for (const [attribute, cure] of LOST_IN_MIR) {
    if (
      !module.attributes
        .get(name)
        ?.split(/[ ,()]/)
        .includes(attribute)
    )
      continue;
    throw unsupported(name, line, `MIR cannot record what ${attribute} needs; ${cure}`);
  }
  if (scalarField(fields, "noVRegs") === "true") {
    throw unsupported(name, line, `its registers are already allocated; ${STOP_THERE}`);
  }
  for (const block of blocks) {
    if (/[( ](?:landing-pad|ehfunclet-entry)[,)]/.test(block.header)) {
      throw unsupported(name, block.line, "llc cannot resume from MIR with a landing pad");
    }
    let afterTerminator = false;
    for (const instruction of block.instructions) {
      const fault =
        instructionFault(instruction) ??
        conventionFault(instruction) ??
        controlFault(block, instruction, afterTerminator);
      if (fault) throw unsupported(name, instruction.line, fault);
      afterTerminator ||= isTerminator(instruction);
    }
  }
}
