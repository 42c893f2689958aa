// Matches an instruction against the table, and lists the registers and variables that it touches.

import { didYouMean } from "../../../support/nearest";
import { evaluate } from "../syntax/expressions";
import {
  INTEL_SYNTAX,
  type OperandSyntax,
  readOperands,
  type Register,
  type Scope,
  type Variable,
} from "../syntax/operands";
import { fail, type Statement } from "../syntax/statements";
import { lowView, type Target, TARGET_64, VECTOR_SIZE, WIDE_VECTOR_SIZE } from "../target";
import type { Form, OperandRule, Role } from "./forms";
import { SUFFIX_SIZES } from "./integer-forms";
import { FORMS } from "./opcodes";
import { isVariable, type Mention, mentionRegister, type Step } from "./step";

type Parsed = Pick<Step, "statement" | "prefix" | "mnemonic" | "operands">;
/** The xmm variables of a function. Until its extent is known, a variable may be of either class. */
type Vectors = ReadonlySet<string> | undefined;

/** With one register throughout, the result does not depend on its old contents. */
const IGNORES_INPUT =
  /^(?:(?:xor|sub|sbb)[bwlq]|v?(?:pxor|xorp[sd]|pandn|(?:psub|pcmpeq|pcmpgt)[bwdq]))$/;
const LOCKABLE =
  /^(?:ad[dc]|s[ub]b|and|x?or|inc|dec|neg|not|bt[src]|xadd|xchg|cmpxchg(?:8|16)?)[bwlq]$/;
const NO_VECTORS: Vectors = new Set();
const KIND_NAMES: Record<string, string> = {
  i: "immediate",
  r: "register",
  x: "xmm register",
  f: "x87 register",
  m: "memory",
  a: "address",
  c: "%cl",
  0: "%xmm0",
};

/** The suffixes of x87 mean other things, and are never guessed. */
function suffixed(mnemonic: string): string[] {
  if (mnemonic.startsWith("f")) return [];
  return Object.keys(SUFFIX_SIZES)
    .map((suffix) => mnemonic + suffix)
    .filter((each) => FORMS.has(each));
}

function formsOf(mnemonic: string): readonly Form[] {
  return FORMS.get(mnemonic) ?? FORMS.get(suffixed(mnemonic)[0]) ?? [];
}

export function rejectIntelSyntax(statement: Statement): void {
  const { name, rest } = statement;
  const namesRegister = (): boolean =>
    rest.split(",").some((word) => TARGET_64.parts.has(word.trim().toLowerCase()));
  const isBare = !/[%$(]/.test(rest) && !FORMS.has(name) && !/^(?:j|call)/.test(name);
  if (/\[|\bptr\s+\w/i.test(rest) || (isBare && namesRegister())) {
    fail(statement, INTEL_SYNTAX, "unsupported");
  }
}

function fits(
  operand: OperandSyntax,
  rule: OperandRule,
  form: Form,
  word: number,
  vectors: Vectors,
): boolean {
  const { kinds, size } = rule;
  switch (operand.kind) {
    case "immediate":
      return kinds.includes("i");
    case "float":
      return kinds.includes("f");
    case "memory":
      return /[ma]/.test(kinds);
    case "variable":
      if (kinds.includes("x")) return vectors?.has(operand.name) ?? true;
      return !vectors?.has(operand.name) && /[rc]/.test(kinds) && size <= word;
    case "register":
      if (operand.size === WIDE_VECTOR_SIZE && !form.isVex) return false;
      if (operand.size >= VECTOR_SIZE)
        return kinds === "0" ? operand.name === "xmm0" : kinds.includes("x");
      return kinds.includes("c")
        ? operand.name === "cl"
        : kinds.includes("r") && operand.size === size;
  }
}

function mismatch({ mnemonic, operands }: Parsed, target: Target, vectors: Vectors): string {
  const forms = formsOf(mnemonic);
  if (target.word === 4 && (mnemonic === "movq" || forms.every(({ word }) => word === 8))) {
    return `i386 has no such ${mnemonic}; use --target x86-64`;
  }
  const shapes = forms.map(
    (form) =>
      form.operands
        .map(({ kinds }) => Array.from(kinds, (kind) => KIND_NAMES[kind]).join("/"))
        .join(", ") || "no operand",
  );
  const vector = operands.find((each) => each.kind === "variable" && vectors?.has(each.name));
  const note = vector ? `; SSE instructions make ${(vector as Variable).name} an xmm variable` : "";
  return `the kinds or sizes of these operands do not suit ${mnemonic}, which takes ${shapes.join("; or ")}${note}`;
}

/** Without a suffix the registers decide the size, and else a variable is a whole word. */
function chooseForm(parsed: Parsed, target: Target, vectors: Vectors): [string, Form] {
  const { statement, mnemonic, operands } = parsed;
  // A plain `mov` is not SSE's `movq` merely because its variables could be vectors.
  const known = mnemonic === "mov" ? (vectors ?? NO_VECTORS) : vectors;
  const suits = (form: Form): boolean =>
    (form.word ?? target.word) === target.word &&
    form.operands.length === operands.length &&
    form.operands.every((rule, index) => fits(operands[index], rule, form, target.word, known));
  const exact = FORMS.get(mnemonic)?.find(suits);
  if (exact) return [mnemonic, exact];
  const matches = suffixed(mnemonic).flatMap((name): [string, Form][] => {
    const form = FORMS.get(name)?.find(suits);
    return form ? [[name, form]] : [];
  });
  const widest = matches.at(-1) ?? fail(statement, mismatch(parsed, target, vectors));
  const givesSize = (each: OperandSyntax, index: number): boolean =>
    each.kind === "variable" && !widest[1].operands[index].kinds.includes("x");
  if (matches.length > 1 && !operands.some(givesSize)) {
    fail(statement, `nothing gives the size of ${mnemonic}; add a suffix, as in ${mnemonic}l`);
  }
  return widest;
}

function checkImmediate(operand: OperandSyntax, { size }: OperandRule, scope: Scope): void {
  const value = operand.kind === "immediate" && evaluate(operand.expression, scope.constants);
  if (typeof value !== "bigint") return;
  const bits = Math.min(size, 4) * 8;
  if (BigInt.asIntN(bits, value) === value) return;
  if (size < 8 && BigInt.asUintN(bits, value) === value) return;
  const cure = size === 8 ? "; move it to a variable first" : "";
  fail(operand, `this immediate does not fit in ${bits} bits${cure}`);
}

/** The rules that span several operands, or a prefix. */
function checkWhole({ statement, prefix, mnemonic, operands, mentions }: Step, form: Form): void {
  const inMemory = operands.filter(({ kind }) => kind === "memory").length;
  if (inMemory > 1 && !form.repeats) {
    fail(statement, "an instruction has at most one memory operand; go through a variable");
  }
  if (prefix.includes("lock") && (inMemory === 0 || !LOCKABLE.test(mnemonic))) {
    fail(statement, "lock goes before an instruction that reads and then writes memory");
  }
  if (prefix.includes("rep") && !form.repeats && !/^(?:bs[fr].|nop)$/.test(mnemonic)) {
    fail(statement, "rep goes before a string instruction");
  }
  const variables = mentions.filter(isVariable);
  if (variables.length > 0 && form.takesNoVariable) {
    fail(statement, `this ${mnemonic} takes no variable; name its registers`, "unsupported");
  }
  const isWide = operands.some(
    (each) => each.kind === "register" && each.size === WIDE_VECTOR_SIZE,
  );
  if (isWide && variables.some(({ rule }) => rule?.kinds.includes("x"))) {
    fail(
      statement,
      "a variable holds 16 bytes, so it cannot stand beside %ymm; name a register",
      "unsupported",
    );
  }
}

function mentionVector(syntax: Variable | Register, rule: OperandRule, isVex?: boolean): Mention {
  const { role, keepsFrom } = rule;
  if (syntax.kind === "variable") {
    return { name: syntax.name, role, size: rule.size, syntax, rule, keepsFrom };
  }
  const size = Math.max(rule.size, syntax.size === WIDE_VECTOR_SIZE ? syntax.size : 0);
  // Without a VEX prefix, even a whole write keeps the upper half of the %ymm register.
  const kept = keepsFrom ?? (isVex ? undefined : VECTOR_SIZE);
  return { name: `%${syntax.register}`, role, size, syntax, rule, keepsFrom: kept };
}

/** The mentions of one operand: itself, or the parts of its address. */
export function mentionsOf(
  operand: OperandSyntax,
  rule: OperandRule,
  target: Target,
  isVex?: boolean,
): Mention[] {
  const mention = (syntax: Variable | Register, role: Role, size: number): Mention =>
    syntax.kind === "register"
      ? { ...mentionRegister(target, syntax.name, role), syntax }
      : {
          name: syntax.name,
          role,
          size,
          view: lowView(target, size),
          syntax,
          keepsFrom: size < 4 ? size : undefined,
        };
  if (operand.kind === "immediate" || operand.kind === "float") return [];
  if (operand.kind === "memory") {
    const parts = [operand.base, operand.index].filter((part) => part !== undefined);
    const size = parts.find((part) => part.kind === "register")?.size ?? target.word;
    return parts.map((part) => mention(part, "use", size));
  }
  if (/[x0]/.test(rule.kinds)) return [mentionVector(operand, rule, isVex)];
  const general = mention(operand, rule.role, rule.size);
  return [{ ...general, rule, keepsFrom: rule.keepsFrom ?? general.keepsFrom }];
}

function decode(parsed: Parsed, scope: Scope, vectors: Vectors): Step {
  const { target } = scope;
  const { statement, prefix, operands } = parsed;
  const [mnemonic, form] = chooseForm(parsed, target, vectors);
  const takesAnyImmediate = /^mov(?:abs)?q$/.test(mnemonic) && operands[1].kind !== "memory";
  const mentions = operands.flatMap((operand, index) => {
    if (!takesAnyImmediate) checkImmediate(operand, form.operands[index], scope);
    return mentionsOf(operand, form.operands[index], target, form.isVex);
  });
  const [first] = operands;
  const isFirst = (each: OperandSyntax): boolean =>
    each.kind === first.kind && "name" in each && "name" in first && each.name === first.name;
  if (IGNORES_INPUT.test(mnemonic) && operands.every(isFirst)) {
    for (const mention of mentions) mention.role = "def";
  }
  for (const { name, role } of form.implicit) {
    const mention = mentionRegister(target, name.replace("*", target.counter[0]), role);
    if (mention.size === VECTOR_SIZE && !form.isVex) mention.keepsFrom = VECTOR_SIZE;
    mentions.push(mention);
  }
  if (form.repeats && prefix.includes("rep")) {
    // A count of zero leaves the result of lods as it was.
    for (const mention of mentions) if (mention.role === "def") mention.role = "modify";
    mentions.push(mentionRegister(target, target.counter, "modify"));
  }
  const at = operands.findIndex(({ kind }) => kind === "memory");
  const memory = form.operands[at]?.kinds === "a" ? undefined : form.operands[at];
  const hasEffect = form.hasEffect === true || memory !== undefined;
  const step = { statement, prefix, mnemonic, operands, hasEffect, mentions, memory };
  checkWhole(step, form);
  return step;
}

/** `text` is what follows the mnemonic. `classifyVariables` must see the result later. */
export function decodeInstruction(
  statement: Statement,
  prefix: string,
  mnemonic: string,
  text: string,
  scope: Scope,
): Step {
  if (formsOf(mnemonic).length === 0) {
    const hint = didYouMean(mnemonic, [...FORMS.keys(), "call", "jmp", "ret"]);
    const note = statement.followsSemicolon ? "; a comment starts with #" : "";
    fail(statement, `unknown or unsupported instruction ${mnemonic}${hint}${note}`);
  }
  const operands = readOperands(statement, text, scope);
  return decode({ statement, prefix, mnemonic, operands }, scope, undefined);
}

/** Finds the variables of a function that stand where only a vector can, and mends the steps that took them for others. */
export function classifyVariables(steps: readonly Step[], scope: Scope): Set<string> {
  const vectors = new Set<string>();
  const wantsVector = ({ rule }: Mention): boolean => rule?.kinds.includes("x") === true;
  for (const { mnemonic, mentions } of steps) {
    // These move between the classes in either direction.
    if (/^v?mov[dq]$/.test(mnemonic)) continue;
    for (const each of mentions) if (isVariable(each) && wantsVector(each)) vectors.add(each.name);
  }
  for (const step of steps) {
    const isMistaken = (each: Mention): boolean =>
      isVariable(each) && wantsVector(each) !== vectors.has(each.name);
    if (!step.mentions.some(isMistaken)) continue;
    const misused = step.mentions.find(
      (each) => vectors.has(each.name) && (!each.rule || step.flow),
    )?.syntax;
    if (misused) fail(misused, `${misused.name} is an xmm variable, so it cannot be in an address`);
    const { mnemonic, mentions } = decode(step, scope, vectors);
    Object.assign(step, { mnemonic, mentions });
  }
  return vectors;
}
