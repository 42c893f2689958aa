// Matches an instruction against the table, and lists the registers and variables that it touches.

import { didYouMean } from "../../support/nearest";
import { type Form, FORMS, type OperandRule, type Role, SUFFIX_SIZES } from "./opcodes";
import {
  evaluate,
  INTEL_SYNTAX,
  type OperandSyntax,
  readOperands,
  type Register,
  type Scope,
  type Variable,
} from "./operands";
import { fail, type Statement } from "./statements";
import { FLAGS, lowView, type Target, TARGET_64, VECTOR_SIZE } from "./target";

/** One access to a variable or a register. */
export interface Mention {
  /** A variable's name, or `%` and a whole register's. */
  readonly name: string;
  role: Role;
  readonly size: number;
  readonly view?: string;
  readonly syntax?: Variable | Register;
  /** The operand's rule, unless this is part of an address or is implicit. */
  readonly rule?: OperandRule;
  /** A write of a byte or two, beside which the other bytes are still needed. */
  keepsRest?: boolean;
}

export interface Parsed {
  readonly statement: Statement;
  /** Any prefix, with a space after it. */
  readonly prefix: string;
  readonly mnemonic: string;
  readonly operands: readonly OperandSyntax[];
}

export interface Decoded extends Parsed {
  readonly hasEffect: boolean;
  readonly mentions: Mention[];
}

const ZEROING = /^(?:xor[bwlq]|sub[bwlq]|pxor|xorp[sd])$/;
const KIND_NAMES: Record<string, string> = {
  i: "immediate",
  r: "register",
  x: "xmm register",
  m: "memory",
  a: "address",
  c: "%cl",
};

function candidatesFor(mnemonic: string): string[] {
  if (FORMS.has(mnemonic)) return [mnemonic];
  return Object.keys(SUFFIX_SIZES)
    .map((suffix) => mnemonic + suffix)
    .filter((each) => FORMS.has(each));
}

export function rejectIntelSyntax(statement: Statement): void {
  const { name, rest } = statement;
  const namesRegister = (): boolean =>
    rest.split(",").some((word) => TARGET_64.parts.has(word.trim().toLowerCase()));
  const isBare = !/[%$(]/.test(rest) && !FORMS.has(name) && !name.startsWith("j");
  if (/\[|\bptr\s+\w/i.test(rest) || (isBare && namesRegister())) {
    fail(statement, INTEL_SYNTAX, "unsupported");
  }
}

export function parseInstruction(statement: Statement, scope: Scope): Parsed {
  const locked = statement.name === "lock" ? /^(\w+)\s*(.*)$/s.exec(statement.rest) : null;
  const mnemonic = locked?.[1].toLowerCase() ?? statement.name;
  if (candidatesFor(mnemonic).length === 0) {
    const hint = didYouMean(mnemonic, [...FORMS.keys(), "call", "jmp", "ret"]);
    const note = statement.followsSemicolon ? "; a comment starts with #" : "";
    fail(statement, `unknown or unsupported instruction ${mnemonic}${hint}${note}`);
  }
  const operands = readOperands(statement, locked?.[2] ?? statement.rest, scope);
  return { statement, prefix: locked ? "lock " : "", mnemonic, operands };
}

/** The variables that stand where only a vector register can. */
export function findVectorVariables(instructions: readonly Parsed[]): Set<string> {
  const vectors = new Set<string>();
  for (const { mnemonic, operands } of instructions) {
    const forms = FORMS.get(candidatesFor(mnemonic)[0]) as Form[];
    operands.forEach((operand, index) => {
      if (operand.kind !== "variable") return;
      const isVector = (form: Form): boolean => /^xm?$/.test(form.operands[index]?.kinds);
      if (forms.every(isVector)) vectors.add(operand.name);
    });
  }
  return vectors;
}

function fits(
  operand: OperandSyntax,
  { kinds, size }: OperandRule,
  { word }: Target,
  vectors: ReadonlySet<string>,
): boolean {
  switch (operand.kind) {
    case "immediate":
      return kinds.includes("i");
    case "memory":
      return /[ma]/.test(kinds);
    case "variable":
      return vectors.has(operand.name) ? kinds.includes("x") : /[rc]/.test(kinds) && size <= word;
    case "register":
      if (operand.size === VECTOR_SIZE) return kinds.includes("x");
      return kinds.includes("c")
        ? operand.name === "cl"
        : kinds.includes("r") && operand.size === size;
  }
}

function mismatch(
  { mnemonic, operands }: Parsed,
  target: Target,
  vectors: ReadonlySet<string>,
): string {
  if (target.word === 4 && /q$|^cqto$/.test(mnemonic)) {
    return `i386 has no such ${mnemonic}; use --target x86-64`;
  }
  const shapes = (FORMS.get(candidatesFor(mnemonic)[0]) as Form[]).map(
    (form) =>
      form.operands
        .map(({ kinds }) => Array.from(kinds, (kind) => KIND_NAMES[kind]).join("/"))
        .join(", ") || "no operand",
  );
  const vector = operands.find((each) => each.kind === "variable" && vectors.has(each.name));
  const note = vector ? `; SSE instructions make ${(vector as Variable).name} an xmm variable` : "";
  return `the kinds or sizes of these operands do not suit ${mnemonic}, which takes ${shapes.join("; or ")}${note}`;
}

/** Without a suffix the registers decide the size, and else a variable is a whole word. */
function chooseForm(parsed: Parsed, target: Target, vectors: ReadonlySet<string>): [string, Form] {
  const { statement, mnemonic, operands } = parsed;
  const suits = (form: Form): boolean =>
    form.operands.length === operands.length &&
    form.operands.every((rule, index) => fits(operands[index], rule, target, vectors)) &&
    form.implicit.every(({ name }) => name === FLAGS || target.parts.has(name));
  const exists = (name: string, form: Form): boolean =>
    /^(?:push|pop)[lq]$/.test(name)
      ? name.endsWith(target.suffix)
      : target.word === 8 ||
        !name.endsWith("q") ||
        (name === mnemonic && name === "movq" && form.operands.some(({ kinds }) => kinds === "x"));
  const matches = candidatesFor(mnemonic).flatMap((name): [string, Form][] => {
    const form = FORMS.get(name)?.find((each) => exists(name, each) && suits(each));
    return form ? [[name, form]] : [];
  });
  if (matches.length === 0) fail(statement, mismatch(parsed, target, vectors));
  if (operands.filter(({ kind }) => kind === "memory").length > 1) {
    fail(statement, "an instruction has at most one memory operand; go through a variable");
  }
  const isGeneral = (each: OperandSyntax): boolean =>
    each.kind === "variable" && !vectors.has(each.name);
  if (matches.length > 1 && !operands.some(isGeneral)) {
    fail(statement, `nothing gives the size of ${mnemonic}; add a suffix, as in ${mnemonic}l`);
  }
  return matches[matches.length - 1];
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

export function mentionRegister(target: Target, name: string, role: Role): Mention {
  const { register, size, view } = target.parts.get(name) ?? { register: FLAGS, size: target.word };
  return { name: `%${register}`, role, size, view };
}

/** The mentions of one operand: itself, or the parts of its address. */
export function mentionsOf(operand: OperandSyntax, rule: OperandRule, target: Target): Mention[] {
  const mention = (syntax: Variable | Register, role: Role, size: number): Mention =>
    syntax.kind === "register"
      ? { ...mentionRegister(target, syntax.name, role), syntax }
      : { name: syntax.name, role, size, view: lowView(target, size), syntax };
  if (operand.kind === "immediate") return [];
  if (operand.kind !== "memory") {
    const size = rule.kinds.includes("x") ? VECTOR_SIZE : rule.size;
    return [{ ...mention(operand, rule.role, size), rule }];
  }
  const parts = [operand.base, operand.index].filter((part) => part !== undefined);
  const size = parts.find((part) => part.kind === "register")?.size ?? target.word;
  return parts.map((part) => mention(part, "use", size));
}

export function decode(parsed: Parsed, scope: Scope, vectors: ReadonlySet<string>): Decoded {
  const { target } = scope;
  const { operands } = parsed;
  const [mnemonic, form] = chooseForm(parsed, target, vectors);
  const takesAnyImmediate = /^mov(?:abs)?q$/.test(mnemonic) && operands[1].kind !== "memory";
  const mentions = operands.flatMap((operand, index) => {
    if (!takesAnyImmediate) checkImmediate(operand, form.operands[index], scope);
    return mentionsOf(operand, form.operands[index], target);
  });
  const [first, second] = operands;
  if (ZEROING.test(mnemonic) && "name" in first && "name" in second) {
    // The result does not depend on the old contents, which need not exist.
    if (first.kind === second.kind && first.name === second.name) {
      for (const mention of mentions) mention.role = "def";
    }
  }
  for (const { name, role } of form.implicit) mentions.push(mentionRegister(target, name, role));
  if (mnemonic.startsWith("leave")) {
    mentions.push(mentionRegister(target, target.framePointer, "modify"));
  }
  const accessesMemory = operands.some(
    ({ kind }, index) => kind === "memory" && form.operands[index].kinds !== "a",
  );
  return { ...parsed, mnemonic, hasEffect: form.hasEffect || accessesMemory, mentions };
}
