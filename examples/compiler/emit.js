// From an allocated function to GNU assembly: a frame, each operand in its location, and the edits
// before instructions and on edges.

import { x86_64 } from "treealloc";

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

  function writeEdge(edge) {
    allocation.editsOn(edge).forEach(writeEdit);
    write(`jmp ${label(fn.edge(edge).target)}`);
  }

  function writeInstruction(instruction, edges) {
    const { opcode, operands } = fn.instruction(instruction);
    const [a, b, c, d] = operands.map((operand, index) => {
      const location = allocation.location(instruction, index);
      if (!location) return operand.literal;
      return location.kind === "slot" ? slot(location.slot) : location.register;
    });
    switch (opcode) {
      case "mov":
      case "constant":
        return a === b || write(`mov ${a}, ${b}`);
      case "compare": {
        const low = x86_64.views.low8.names[a];
        return write(`cmp ${b}, ${c}`, `set${d} ${low}`, `movzx ${a}, ${low}`);
      }
      case "idiv":
        return write("cqo", `idiv ${d}`);
      case "call":
        return write(`call fn_${b}`);
      case "jump":
        return writeEdge(edges[0]);
      case "branch":
        write(`test ${a}, ${a}`, `jz ${label(`edge${edges[1]}`)}`);
        writeEdge(edges[0]);
        lines.push(`${label(`edge${edges[1]}`)}:`);
        return writeEdge(edges[1]);
      case "return":
        write(`add rsp, ${frameBytes}`);
        return write(...calleeSaved.toReversed().map((register) => `pop ${register}`), "ret");
      default:
        return write(`${opcode} ${a}, ${c}`);
    }
  }

  write(...calleeSaved.map((register) => `push ${register}`), `sub rsp, ${frameBytes}`);
  for (const block of fn.blocksInLayout()) {
    const { first, terminator, edges } = fn.block(block);
    lines.push(`${label(block)}:`);
    for (let instruction = first; instruction <= terminator; instruction++) {
      allocation.editsBefore(instruction).forEach(writeEdit);
      writeInstruction(instruction, edges);
    }
  }
  return `${lines.join("\n")}\n`;
}
