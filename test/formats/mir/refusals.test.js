// MIR that we cannot allocate correctly must be refused by name. These cases need no LLVM.

import { expect, test } from "vitest";
import { parseMir } from "../../../src/formats";
import { expectError } from "../../support/expectations.js";
import { allocateChecked } from "../../support/prove.js";

const GOOD = `--- |
  target triple = "x86_64-pc-linux-gnu"
  define i64 @subject(i64 %0) {
    ret i64 %0
  }
...
---
name:            subject
noVRegs:         false
registers:
  - { id: 0, class: gr64, preferred-register: '' }
  - { id: 1, class: gr64, preferred-register: '' }
body:             |
  bb.0:
    successors: %bb.1(0x80000000)
    liveins: $rdi

    %0:gr64 = COPY $rdi
    NOOP
    JMP_1 %bb.1

  bb.1 (align 16):
    $rax = COPY %0
    RET 0, $rax
...
`;

function refuse(original, replacement, code, message) {
  expect(GOOD).toContain(original);
  const text = GOOD.replace(original, () => replacement);
  const error = expectError(() => parseMir(text), code, message);
  return { ...error, message: error.message, line: text.split("\n")[error.position.line - 1] };
}

test("the function that the cases alter is accepted", () => {
  const document = parseMir(GOOD);
  const allocation = allocateChecked(document.functions[0].fn, document.machine);
  expect(document.print([allocation], document.machine).split("body:")[1]).not.toMatch(/%\d/);
});

test.each([
  ["%1:gr64 = PHI %0, %bb.0", "PHI belongs to an earlier stage"],
  ["%1:gr64 = G_ADD %0, %0", "G_ADD belongs to an earlier stage"],
  ["%1:gr64 = INSERT_SUBREG %0, %0, %subreg.sub_8bit", "INSERT_SUBREG belongs to an earlier stage"],
  ["%1:gr64 = ADD64rr %0, %0", "ADD64rr is not yet in two-address form"],
  ["STATEPOINT 0, 0, 0", "STATEPOINT is not supported"],
  ["PATCHPOINT 0, 0, 0", "PATCHPOINT is not supported"],
  ["STACKMAP 0, 0", "STACKMAP is not supported"],
  ["EH_SjLj_Setup %bb.1", "EH_SjLj_Setup is not supported"],
  ["BUNDLE {", "cannot read the instruction"],
  ["what is this", 'cannot read the instruction "what is this"'],
  ["ADJCALLSTACKDOWN64 16, 16, 0", "-no-x86-call-frame-opt"],
  ["ADJCALLSTACKDOWN64 16, 0, 16", "-no-x86-call-frame-opt"],
  ["CALL64r %0, csr_32", "the calling convention with the mask csr_32"],
  ["%named:gr64 = COPY %0", "the named virtual register %named"],
  ["%1:gr64 = COPY %0.sub_mask_0", "the sub-register sub_mask_0"],
  ["%7:gr64 = COPY %0", '%7 is not listed under "registers"'],
  ["%1:gr64 = LEA64r $rip, 0, $noreg, %bb.1, $noreg", "LEA64r takes the address of a block"],
  ["JCC_1 %bb.0, 4, implicit $eflags", "bb.0 is not among the successors"],
])("%s", (instruction, construct) => {
  const { message, position, line } = refuse("NOOP", instruction, "unsupported", construct);
  expect(message).toMatch(/^function subject: /);
  expect(position.function).toBe("subject");
  expect(line.trim()).toBe(instruction);
});

test.each([
  ["false", "true", "its registers are already allocated"],
  ["0, class: gr64", "0, class: tile", "the register class tile"],
  ["(align 16)", "(landing-pad)", "landing pad"],
  ["RET 0, $rax", "RET 0, $rax\n    NOOP", "NOOP follows the end of its block"],
])("%j as %j", (original, replacement, construct) => {
  const { message } = refuse(original, replacement, "unsupported", construct);
  expect(message).toMatch(/^function subject: /);
});

test.each([
  "aarch64-linux-gnu",
  "i686-pc-linux-gnu",
  "x86_64-pc-windows-msvc",
  "x86_64-linux-gnux32",
])("the target %s", (triple) => {
  expect(refuse("x86_64-pc-linux-gnu", triple, "unsupported", triple).line).toContain(triple);
});

test.each([
  ["RET 0, $rax\n...\n", "RET 0", "cut short"],
  ["name:  ", "title:", "needs a name"],
  ["  bb.0:\n", "", "expected a block"],
  ["%bb.1(0x80000000)", "%bb.1, %bb.9", "there is no bb.9"],
])("the malformed %j as %j", (original, replacement, message) => {
  expect(refuse(original, replacement, "syntax", message).position.line).toBeGreaterThan(6);
});
