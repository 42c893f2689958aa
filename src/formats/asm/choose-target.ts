// Tells x86-64 code from i386 code.

import { invalidOption } from "../../errors";
import type { Machine } from "../../targets/machine";
import { FORMS } from "./instructions/opcodes";
import type { Statement } from "./syntax/statements";
import { type Target, TARGET_32, TARGET_64 } from "./target";

const ONLY_64 = /%(?:r\w+|[sd]il|[sb]pl|[xy]mm(?:[89]|1\d))\b/i;
const NARROW_ADDRESS = /\(\s*,?\s*%e\w\w/i;

function isOnly64({ name, rest }: Statement): boolean {
  const forms = FORMS.get(name);
  return (
    ONLY_64.test(rest) ||
    (forms ? forms.every(({ word }) => word === 8) : /^(?:call|jmp|ret)q$/.test(name))
  );
}

/** The target of the given machine, or else the one that the code shows, if it shows any. */
export function chooseTarget(
  statements: readonly Statement[],
  machine?: Machine,
): Target | undefined {
  if (machine) {
    const target = [TARGET_64, TARGET_32].find((each) => each.machine.name === machine.name);
    if (target) return target;
    throw invalidOption(`assembly is for x86-64 or i386, not ${machine.name}`);
  }
  let is32 = false;
  for (const statement of statements) {
    const { kind, name, rest } = statement;
    if (name === ".code32") return TARGET_32;
    if (kind !== "instruction") continue;
    if (isOnly64(statement)) return TARGET_64;
    is32 ||= /^(?:push|pop|call|jmp|ret)l$/.test(name) || /%esp\b|get_pc_thunk/i.test(rest);
    // x86-64 code has `leal (%eax,%ecx), x` too, though it loads from no such address.
    is32 ||= !name.startsWith("lea") && NARROW_ADDRESS.test(rest);
  }
  return is32 ? TARGET_32 : undefined;
}
