// From an allocated function to GNU assembly: a frame, and the code for each step of the walk.

import { walk, x86_64 } from "treealloc";

/** The C entry point, and the language's one built-in function. */
export const RUNTIME = `\
	.intel_syntax noprefix
	.section .note.GNU-stack, "", @progbits
	.section .rodata
.Lformat:
	.string "%ld\\n"
	.text
	.globl main
main:
	jmp fn_main
fn_print:
	mov rsi, rdi
	lea rdi, [rip + .Lformat]
	xor eax, eax
	jmp printf@PLT
`;

export function emit(fn, allocation) {
  const { frame, calleeSaved } = allocation;
  // With the return address and the saved registers, the stack must be a multiple of 16 deep.
  const frameBytes = frame.size + ((frame.size + 8 * calleeSaved.length + 8) % 16);
  const lines = [`fn_${fn.name}:`];
  const write = (...instructions) => lines.push(...instructions.map((text) => `\t${text}`));
  const label = (name) => `.L${fn.name}.${name}`;
  const slot = (index) => `qword ptr [rsp + ${frame.slots[index].offset}]`;

  function writeEdit(edit) {
    if (edit.kind === "move") write(`mov ${edit.to}, ${edit.from}`);
    else if (edit.kind === "load") write(`mov ${edit.to}, ${slot(edit.slot)}`);
    else if (edit.kind === "store") write(`mov ${slot(edit.slot)}, ${edit.from}`);
    else if (edit.kind === "swap") write(`xchg ${edit.first}, ${edit.second}`);
    else write(`mov ${edit.to}, ${fn.instruction(edit.instruction).operands[1].literal}`);
  }

  function writeJump(target, next) {
    if (target !== next) write(`jmp ${label(target)}`);
  }

  function writeInstruction({ instruction, targets, next }) {
    const { opcode, operands } = fn.instruction(instruction);
    const [a, b, c, d] = operands.map((operand, index) => {
      const location = allocation.location(instruction, index);
      if (!location) return operand.literal;
      return location.kind === "slot" ? slot(location.slot) : location.register;
    });
    switch (opcode) {
      case "mov":
      case "constant":
        return write(`mov ${a}, ${b}`);
      case "compare": {
        const low = x86_64.views.low8.names[a];
        return write(`cmp ${b}, ${c}`, `set${d} ${low}`, `movzx ${a}, ${low}`);
      }
      case "idiv":
        return write("cqo", `idiv ${d}`);
      case "call":
        return write(`call fn_${b}`);
      case "jump":
        return writeJump(targets[0], next);
      case "branch":
        write(`test ${a}, ${a}`, `jz ${label(targets[1])}`);
        return writeJump(targets[0], next);
      case "return":
        write(`add rsp, ${frameBytes}`);
        return write(...calleeSaved.toReversed().map((register) => `pop ${register}`), "ret");
      default:
        return write(`${opcode} ${a}, ${c}`);
    }
  }

  write(...calleeSaved.map((register) => `push ${register}`), `sub rsp, ${frameBytes}`);
  for (const step of walk(fn, allocation)) {
    if (step.kind === "block") lines.push(`${label(step.label)}:`);
    else if (step.kind === "edit") writeEdit(step.edit);
    else if (step.kind === "jump") writeJump(step.target, step.next);
    else writeInstruction(step);
  }
  return `${lines.join("\n")}\n`;
}
