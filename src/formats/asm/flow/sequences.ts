// Calls that follow no calling convention, and runs of instructions that must stay together because
// the linker rewrites them or one counts on its distance from another.

import {
  calleeSymbol,
  isVariable,
  type Mention,
  mentionRegister,
  type Step,
} from "../instructions/step";
import { evaluate } from "../syntax/expressions";
import { fail, symbolsIn } from "../syntax/statements";
import { OFFSET_TABLE } from "../syntax/survey";
import { FLAGS } from "../target";
import { blockNamedBy, type Code, type CodeBlock } from "./blocks";

const THUNK_NAME = /^__(?:x86|i686)\.get_pc_thunk\.([a-d]x|[sd]i|bp)$/;
const PROFILER = /^\*?(?:_?mcount|__fentry__)(?:@|$)/;

/** Whether the step begins the general-dynamic or the local-dynamic way to a thread-local variable. */
export function startsThreadLocal({ statement }: Step): boolean {
  return /@tls(?:gd|ldm?)\b/i.test(statement.rest);
}

/** The register in which a function hands back its return address, if it does nothing else. */
export function thunkRegister(
  { label, steps }: CodeBlock,
  { target, exported }: Code,
): string | undefined {
  const [from, to] = steps.at(0)?.operands ?? [];
  const isThunk =
    label &&
    steps.at(-1)?.flow === "return" &&
    steps[0].mnemonic === `mov${target.suffix}` &&
    from.kind === "memory" &&
    /^0?$/.test(from.displacement) &&
    from.base?.name === target.stackPointer &&
    !from.index &&
    to.kind === "register" &&
    steps
      .slice(1, -1)
      .every(
        ({ mnemonic, operands }) =>
          mnemonic === "nop" ||
          (/^add/.test(mnemonic) &&
            operands[0].kind === "immediate" &&
            operands[1].kind === "register" &&
            operands[1].name === to.name),
      ) &&
    (!exported.has(label.name) || label.name.includes("get_pc"));
  return isThunk ? to.register : undefined;
}

/** The registers that a callee writes, if it keeps all others and needs no aligned stack. */
function helperResults(step: Step, code: Code): string[] | undefined {
  const block = blockNamedBy(step, code);
  const named = THUNK_NAME.exec(calleeSymbol(step) ?? "");
  const register = block ? thunkRegister(block, code) : named && `e${named[1]}`;
  if (register) return [register];
  if (/@tlscall\b/i.test(step.statement.rest)) return [code.target.accumulator];
  if (block || !PROFILER.test(step.statement.rest)) return undefined;
  return code.target.word === 8 ? ["r10", "r11"] : [];
}

function glue(steps: readonly Step[], cure: string): void {
  const variable = steps.flatMap(({ mentions }) => mentions).find(isVariable)?.syntax;
  if (variable)
    fail(
      variable,
      `nothing may be inserted in this sequence, so it takes no variable; ${cure}`,
      "unsupported",
    );
  for (const step of steps.slice(0, -1)) step.isGlued = true;
}

/** On i386 the bare symbol stands for the table's distance from the instruction itself. */
function countsFromItself({ operands: [first] }: Step): boolean {
  if (first?.kind !== "immediate" || !first.expression.includes(OFFSET_TABLE)) return false;
  return symbolsIn(first.expression).length === 1;
}

function markBlock({ steps }: CodeBlock, code: Code): void {
  const { target } = code;
  let addressFetch = -1;
  let threadLocal = -1;
  steps.forEach((step, index) => {
    const results = step.flow === "call" ? helperResults(step, code) : undefined;
    if (results) {
      step.flow = undefined;
      for (const name of [...results, FLAGS])
        step.mentions.push(mentionRegister(target, name, "def"));
    }
    if (results || step.pushesAddress) addressFetch = index;
    if (startsThreadLocal(step)) threadLocal = index;
    const isPadded =
      /data16|rex64/.test(step.prefix) || step.leading?.some(({ kind }) => kind !== "label");
    if (isPadded && threadLocal < 0 && !step.mnemonic.startsWith("nop")) {
      fail(
        step.statement,
        "data16 and rex64 are read only in thread-local sequences; give the size by a suffix",
        "unsupported",
      );
    }
    if (step.flow === "call") {
      if (threadLocal >= 0)
        glue(steps.slice(threadLocal, index + 1), "name the registers that the ABI prescribes");
      [threadLocal, addressFetch] = [-1, -1];
    }
    if (target.word === 4 && countsFromItself(step)) {
      const cure = `write $${OFFSET_TABLE}+(.-1b), where 1: is the address in the register`;
      if (addressFetch < 0)
        fail(
          step.statement,
          `this counts from a call that does not come just before it; ${cure}`,
          "unsupported",
        );
      glue(steps.slice(addressFetch, index + 1), cure);
    }
  });
  if (threadLocal >= 0) {
    fail(
      steps[threadLocal].statement,
      "the linker rewrites this together with the call to __tls_get_addr; put that right after it",
    );
  }
}

/** clang takes back at once what a callee has popped, and its directives mention neither move. */
function notePopsTakenBack({ steps, next }: CodeBlock, { constants }: Code): void {
  steps.forEach((call, index) => {
    const [amount, pointer] =
      steps[index + 1]?.mnemonic === "subl" ? steps[index + 1].operands : [];
    if (call.flow !== "call" || call.describedDepth === undefined || amount?.kind !== "immediate")
      return;
    const after = steps[index + 2] ?? next?.steps[0];
    if (
      pointer.kind !== "register" ||
      pointer.name !== "esp" ||
      after?.describedDepth !== call.describedDepth
    )
      return;
    call.pops ??= Number(evaluate(amount.expression, constants) ?? 0);
  });
}

export function markSequences(code: Code): void {
  for (const block of code.blocks) {
    markBlock(block, code);
    if (code.isCompiled) notePopsTakenBack(block, code);
  }
}

/** One step for a sequence without variables. It reads what the sequence does not write first. */
export function fuse(sequence: readonly Step[]): Step {
  const written = new Set<string>();
  const mentions = sequence.flatMap((step) => {
    const own = step.mentions.flatMap((each): Mention[] => {
      if (each.role === "def" || !written.has(each.name)) return [each];
      return each.role === "use" ? [] : [{ ...each, role: "def" }];
    });
    for (const { name, role } of step.mentions) if (role !== "use") written.add(name);
    return own;
  });
  const last = sequence[sequence.length - 1];
  const before = sequence
    .slice(0, -1)
    .flatMap(({ leading = [], statement, trailing }) => [
      ...leading,
      statement,
      ...(trailing ? [trailing] : []),
    ]);
  const depths = sequence.findLast((step) => step.depths)?.depths;
  return {
    ...last,
    mentions,
    depths,
    hasEffect: true,
    leading: [...before, ...(last.leading ?? [])],
  };
}
