// Warnings for the formats that people write by hand. MIR comes from a compiler, and gets none.

import { type Excuse, findWarnings } from "../check/lint";
import { splitLines } from "../formats/lines";
import type { IrFunction } from "../ir/function";
import type { ValueOperand } from "../ir/model";
import type { Machine } from "../targets/machine";
import type { Input } from "./input";
import { pointInto, printable } from "./messages";

const WARNINGS_SHOWN = 20;

/**
 * Assembly saves registers whatever they hold. It does not say which ones a call or a return reads,
 * so its reader lists all that they might. A shift reads the flags only to keep them if its count is
 * zero, and a variadic function tests `%al`. None of these is a slip.
 */
const BLIND_READERS = /\b(?:push|call|jmp|ret|testb)/;
const KEEPS_FLAGS = /^(?:(?:s[ah]|ro)[lr]|inc|dec)/;

function excuseAssembly(fn: IrFunction, { calleeSaved = [] }: Machine): Excuse {
  return (instruction, register) => {
    // Without variables it is most likely a compiler's, with a convention of its own.
    if (fn.valueCount === 0) return true;
    const { opcode, operands, copy } = fn.instruction(instruction);
    // The reader's own copies keep a register aside, whatever it holds.
    const { value } = operands[0] as ValueOperand;
    if (copy && typeof value === "number" && fn.value(value).name.startsWith("saved_")) return true;
    if (register === "eflags" && KEEPS_FLAGS.test(opcode)) return true;
    return calleeSaved.includes(register) || BLIND_READERS.test(opcode);
  };
}

export function printWarnings(path: string, text: string, input: Input): void {
  const { format, document, machine } = input;
  if (format === "mir") return;
  const warnings = document.functions.flatMap(({ fn }) =>
    findWarnings(fn, machine, format === "asm" ? excuseAssembly(fn, machine) : undefined),
  );
  if (warnings.length === 0) return;
  const lines = splitLines(text);
  const shown = warnings.slice(0, WARNINGS_SHOWN);
  if (warnings.length > shown.length) {
    shown.push({
      ...warnings[0],
      message: `and ${warnings.length - shown.length} more`,
      position: {},
    });
  }
  for (const { message, position } of shown) {
    const warning = { message: `warning: ${message}`, position };
    process.stderr.write(`${printable(pointInto(path, lines, warning))}\n`);
  }
}
