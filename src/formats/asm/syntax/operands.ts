// The grammar of operands. A bare name is a variable unless the file declares it as data.

import { didYouMean } from "../../../support/nearest";
import { INTEGER } from "./expressions";
import { fail, type Position, type Statement } from "./statements";
import { type RegisterPart, type Target, TARGET_64 } from "../target";

export interface Variable extends Position {
  readonly kind: "variable";
  readonly name: string;
}

export interface Register extends Position, RegisterPart {
  readonly kind: "register";
  readonly name: string;
}

export interface Immediate extends Position {
  readonly kind: "immediate";
  readonly expression: string;
}

export interface Memory extends Position {
  readonly kind: "memory";
  /** With any segment before it. Relative to `%rip`, it is the whole operand. */
  readonly displacement: string;
  readonly base?: Variable | Register;
  readonly index?: Variable | Register;
  readonly scale?: string;
}

/** A place on the x87 stack, which holds no variable and so needs no tracking. */
export interface FloatRegister extends Position {
  readonly kind: "float";
  readonly text: string;
}

export type OperandSyntax = Variable | Register | FloatRegister | Immediate | Memory;

/** What the whole file tells about names. */
export interface Scope {
  readonly target: Target;
  readonly dataSymbols: ReadonlySet<string>;
  readonly constants: ReadonlyMap<string, bigint>;
  /** Whether gcc or clang has signed the file. */
  readonly isCompiled: boolean;
}

const NAME = /^[A-Za-z_][\w.$]*$/;
const EXPRESSION = /^[\w.$@+\-*/<>|&^~!()\s]+$/;
const FLOAT_REGISTER = /^%st(?:\s*\(\s*[0-7]\s*\))?$/i;
const OTHER_REGISTER = /^%(?:[zt]?mm\d+|[xy]mm(?:1[6-9]|[23]\d)|k[0-7]|[c-gs]s|[cd]r\d+)$/i;
const SEGMENT = /^%[c-gs]s\s*:/i;

export const INTEL_SYNTAX =
  'this is Intel syntax; write AT&T syntax, with the destination last, as in "movq 8(%rdi), x"';

export const MOVED_CODE = "inserted code changes the distances between instructions; name a label";
export const OTHER_EXTENSIONS =
  "is not supported: MMX, AVX-512 and system code are not read; compile for -march=x86-64-v3 or less";

/** Splits at the commas outside parentheses. */
function split(text: string, { line, column }: Position): { text: string; at: Position }[] {
  const pieces = [];
  for (let start = 0, index = 0, depth = 0; index <= text.length; index++) {
    if (text[index] === "(") depth++;
    if (text[index] === ")") depth--;
    if (depth < 0 || (depth > 0 && index === text.length)) {
      fail({ line, column: column + index }, "the parentheses do not match");
    }
    if (index < text.length && (text[index] !== "," || depth > 0)) continue;
    const piece = text.slice(start, index);
    const at = { line, column: column + start + Math.max(0, piece.search(/\S/)) };
    pieces.push({ text: piece.trim(), at });
    start = index + 1;
  }
  return pieces;
}

function readRegister(text: string, at: Position, { parts, machine }: Target): Register {
  const name = text.slice(1).toLowerCase();
  const part = parts.get(name);
  if (part) return { kind: "register", name, ...part, ...at };
  if (OTHER_REGISTER.test(text)) fail(at, `${text} ${OTHER_EXTENSIONS}`, "unsupported");
  if (TARGET_64.parts.has(name)) fail(at, `${machine.name} has no ${text}; use --target x86-64`);
  const hint = didYouMean(name, parts.keys(), "%") || "; a variable is written without %";
  return fail(at, `unknown register ${text}${hint}`);
}

function checkExpression(text: string, at: Position): string {
  if (EXPRESSION.test(text) && /[\w.)]$/.test(text) && !/[\w.]\s+[\w.$]/.test(text)) return text;
  return fail(at, text === "" ? "an operand is missing" : `cannot read the operand "${text}"`);
}

function readAddressPart(
  text: string,
  at: Position,
  scope: Scope,
): Variable | Register | undefined {
  if (text === "") return undefined;
  if (text.startsWith("%")) {
    const register = readRegister(text, at, scope.target);
    // A gather has a vector for its index.
    if (register.size >= 4) return register;
  } else if (NAME.test(text) && !scope.dataSymbols.has(text)) {
    return { kind: "variable", name: text, ...at };
  }
  return fail(at, `${text} cannot be a base or an index; use a variable or a whole register`);
}

function readMemory(text: string, at: Position, scope: Scope): Memory {
  const segment = SEGMENT.exec(text)?.[0].toLowerCase() ?? "";
  const last = text.endsWith(")") ? text.lastIndexOf("(") : -1;
  // Parentheses also group arithmetic, as in `table+(4*8)`.
  const open = last > 0 && /[-+*/]/.test(text[last - 1]) ? -1 : last;
  const offset = text.slice(segment.length, open < 0 ? undefined : open).trim();
  const displacement = segment + (offset === "" && open >= 0 ? "" : checkExpression(offset, at));
  if (open < 0) {
    if (INTEGER.test(text.replace(/^-/, "")) && !scope.isCompiled) {
      fail(at, `a bare number is an address; write $${text} for the number itself`);
    }
    return { kind: "memory", displacement, ...at };
  }
  const inside = split(text.slice(open + 1, -1), { ...at, column: at.column + open + 1 });
  if (inside.length === 1 && inside[0].text.toLowerCase() === "%rip" && scope.target.word === 8) {
    if (/^[-+]?0*[1-9]\d*$|^[-+]?0x/i.test(offset)) {
      fail(at, MOVED_CODE, "unsupported");
    }
    return { kind: "memory", displacement: `${displacement}(%rip)`, ...at };
  }
  const [base, index] = inside
    .slice(0, 2)
    .map((each) => readAddressPart(each.text, each.at, scope));
  const scale = inside.at(2)?.text;
  if (inside.length > 3 || !(inside.length === 1 ? base : index)) {
    fail(at, "an address has the form displacement(base, index, scale)");
  }
  if (scale !== undefined && !/^[1248]$/.test(scale)) fail(inside[2].at, "a scale is 1, 2, 4 or 8");
  if (index?.kind === "register" && index.register === scope.target.stackPointer) {
    fail(index, "the stack pointer cannot be an index");
  }
  return { kind: "memory", displacement, base, index, scale, ...at };
}

function readOperand(text: string, at: Position, scope: Scope): OperandSyntax {
  if (text.startsWith("$")) {
    return { kind: "immediate", expression: checkExpression(text.slice(1).trim(), at), ...at };
  }
  if (FLOAT_REGISTER.test(text)) return { kind: "float", text, ...at };
  if (/\{(?:%k\d|z|1to\d+)\}/.test(text)) fail(at, `this mask ${OTHER_EXTENSIONS}`, "unsupported");
  if (/^%\w*$/.test(text)) return readRegister(text, at, scope.target);
  if (NAME.test(text) && !scope.dataSymbols.has(text))
    return { kind: "variable", name: text, ...at };
  return readMemory(text, at, scope);
}

/** The operands in `text`, which is the end of the statement. */
export function readOperands(statement: Statement, text: string, scope: Scope): OperandSyntax[] {
  if (text === "") return [];
  const column = statement.restColumn + statement.rest.length - text.length;
  return split(text, { line: statement.line, column }).map((piece) =>
    readOperand(piece.text, piece.at, scope),
  );
}
