// Decodes jumps, calls and returns, and takes the prefixes off any instruction.

import { readOperands, type Scope } from "../syntax/operands";
import { fail, type Statement } from "../syntax/statements";
import { FLAGS } from "../target";
import { decodeInstruction, mentionsOf, rejectIntelSyntax } from "./decode";
import { CONDITIONS } from "./integer-forms";
import { bareStep, mentionRegister, type Step } from "./step";

const CODES = CONDITIONS.split(" ");
const OPPOSITES = new Map(CODES.map((code, index) => [`j${code}`, `j${CODES[index ^ 1]}`]));
const FLOWS = new Map<string, Step["flow"]>([
  ["call", "call"],
  ["jmp", "jump"],
  ["ret", "return"],
  ["ud2", "stop"],
]);
const CALLEE = /^[A-Za-z_.][\w.$]*(?:@\w+)?$/;
const PREFIX = /^(?:lock|rep(?:n?[ez])?|notrack|bnd|data16|rex64)$/;

/** The jump that is taken exactly when this one is not, if it is a conditional jump. */
export function oppositeJump(mnemonic: string): string | undefined {
  return OPPOSITES.get(mnemonic);
}

/** Whether the statement is a prefix on its own, which belongs to the next instruction. */
export function isLonePrefix({ name, rest }: Statement): boolean {
  return rest === "" && PREFIX.test(name);
}

function decodeControl(step: Step, text: string, scope: Scope): Step {
  const { target } = scope;
  const { statement, mnemonic, flow } = step;
  const at = { line: statement.line, column: statement.restColumn };
  if (step.prefix.includes("lock")) fail(statement, `${mnemonic} cannot be locked`);
  if (flow === "return" || flow === "stop") {
    const operands = readOperands(statement, text, scope);
    if (text === "" || (flow === "return" && operands.length === 1 && text[0] === "$")) {
      return { ...step, operands };
    }
    fail(at, `${mnemonic} takes no such operand; a result goes in %${target.accumulator}`);
  }
  if (flow === "branch") step.mentions.push(mentionRegister(target, FLAGS, "use"));
  else if (text.startsWith("*")) {
    const operands = readOperands(statement, text.slice(1), scope);
    const [pointer] = operands;
    const isPointer =
      operands.length === 1 &&
      (pointer.kind === "register"
        ? pointer.size === target.word
        : /variable|memory/.test(pointer.kind));
    if (!isPointer) fail(at, "expected one variable, whole register or address after *");
    const rule = { role: "use", kinds: "rm", size: target.word } as const;
    const memory = pointer.kind === "memory" ? rule : undefined;
    return { ...step, operands, memory, mentions: mentionsOf(pointer, rule, target) };
  }
  if (!CALLEE.test(text))
    fail(at, `expected a label after ${mnemonic}; an indirect target needs a *`);
  return { ...step, callee: text };
}

/** `earlier` are the prefixes that stood on their own before it. */
export function decodeStatement(
  statement: Statement,
  earlier: readonly string[],
  scope: Scope,
): Step {
  rejectIntelSyntax(statement);
  let prefix = earlier.map((each) => `${each} `).join("");
  let { name, rest } = statement;
  for (let words; PREFIX.test(name) && (words = /^(\w+)\s*/.exec(rest));) {
    prefix += `${name} `;
    [name, rest] = [words[1].toLowerCase(), rest.slice(words[0].length)];
  }
  const mnemonic = name.replace(/^(call|jmp|ret)[lq]$/, "$1");
  const flow = OPPOSITES.has(name) ? "branch" : FLOWS.get(mnemonic);
  if (!flow) return decodeInstruction(statement, prefix, name, rest, scope);
  if (mnemonic !== name && !name.endsWith(scope.target.suffix)) {
    fail(statement, `${scope.target.machine.name} has no ${name}; write ${mnemonic}`);
  }
  return decodeControl(bareStep(statement, mnemonic, { prefix, flow }), rest, scope);
}
