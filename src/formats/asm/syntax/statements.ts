// Cuts assembly text into labels, directives and instructions, without comments.

import { type ErrorCode, TreeallocError } from "../../../errors";
import { splitLines } from "../../lines";

export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface Statement extends Position {
  readonly kind: "label" | "directive" | "instruction";
  /** The label; or in lower case the directive or the mnemonic. `x = 1` is a `.set`, and `x = .` a label. */
  name: string;
  /** What follows the name, and the column where that begins. */
  rest: string;
  readonly restColumn: number;
  /** Whether a `;` comes before it on its line, which may have been meant to start a comment. */
  readonly followsSemicolon?: boolean;
}

const SYMBOL = /(?<![\w.%@])[A-Za-z_.][\w.$]*/g;
const LABEL = /\s*([A-Za-z_.][\w.$]*|\d+)\s*:/y;
const HEAD = /\s*(?:([A-Za-z_.][\w.$]*)\s*=|([A-Za-z_.][\w.]*))\s*/y;
const SPECIAL = /["'#;]|\/[*/]/g;
const STRING = /"(?:[^"\\]|\\.)*"/y;
const CHARACTER = /'(\\.|[^\\])'?/y;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", b: "\b", f: "\f", 0: "\0" };

export function fail({ line, column }: Position, cause: string, code: ErrorCode = "syntax"): never {
  throw new TreeallocError(code, cause, { line, column });
}

export function symbolsIn(text: string): string[] {
  return text.includes('"') ? [] : (text.match(SYMBOL) ?? []);
}

/** Such a label stays out of the symbol table, so by custom it names no function. */
export function isPrivateName(label: string): boolean {
  return label.startsWith(".L");
}

export function statementText({ kind, name, rest }: Statement): string {
  return kind === "label" ? `${name}:` : `    ${name} ${rest}`.trimEnd();
}

function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(text);
}

function addStatements(statements: Statement[], text: string, line: number, start: number): void {
  const columnOf = (match: RegExpExecArray): number =>
    start + match.index + match[0].search(/\S/) + 1;
  let index = 0;
  for (let label; (label = matchAt(LABEL, text, index)); index += label[0].length) {
    const column = columnOf(label);
    statements.push({ kind: "label", name: label[1], rest: "", line, column, restColumn: column });
  }
  const tail = text.slice(index).trim();
  if (tail === "") return;
  const head = matchAt(HEAD, text, index);
  if (!head) {
    const cause = `expected a label, a directive or an instruction, but found "${tail.slice(0, 20)}"`;
    fail({ line, column: start + text.indexOf(tail, index) + 1 }, cause);
  }
  index += head[0].length;
  const name = head[1] ? ".set" : head[2].toLowerCase();
  const rest = (head[1] ? `${head[1]}, ` : "") + text.slice(index).trimEnd();
  const kind = name.startsWith(".") ? "directive" : "instruction";
  const here = /^\.(?:set|equ)$/.test(name) && /^([\w.$]+)\s*,\s*\.$/.exec(rest);
  statements.push({
    ...(here ? { kind: "label", name: here[1], rest: "" } : { kind, name, rest }),
    line,
    column: columnOf(head),
    restColumn: start + index + 1,
    followsSemicolon: start > 0,
  });
}

/** Gives each `1:` a name of its own, since blocks are copied and moved. */
function nameNumericLabels(statements: readonly Statement[]): void {
  const isNumeric = ({ kind, name }: Statement): boolean => kind === "label" && /^\d/.test(name);
  const total = new Map<string, number>();
  for (const { name } of statements.filter(isNumeric)) total.set(name, (total.get(name) ?? 0) + 1);
  const seen = new Map<string, number>();
  for (const statement of total.size > 0 ? statements : []) {
    if (isNumeric(statement)) {
      const count = (seen.get(statement.name) ?? 0) + 1;
      seen.set(statement.name, count);
      statement.name = `.Lnumber${statement.name}_${count}`;
    } else if (!statement.rest.includes('"')) {
      statement.rest = statement.rest.replace(
        /(?<![\w.])(\d+)([bf])(?![\w.])/g,
        (text, digits, way) => {
          const count = (seen.get(digits) ?? 0) + (way === "f" ? 1 : 0);
          return count > 0 && count <= (total.get(digits) ?? 0)
            ? `.Lnumber${digits}_${count}`
            : text;
        },
      );
    }
  }
}

export function readStatements(source: string): Statement[] {
  const statements: Statement[] = [];
  let openComment: Position | undefined;
  splitLines(source).forEach((text, lineIndex) => {
    const line = lineIndex + 1;
    let start = 0;
    let code = "";
    for (let index = 0; index < text.length;) {
      if (openComment) {
        const close = text.indexOf("*/", index);
        if (close < 0) break;
        code += " ".repeat(close + 2 - index);
        index = close + 2;
        openComment = undefined;
      }
      const special = matchAt(SPECIAL, text, index);
      code += text.slice(index, special?.index);
      if (!special || special[0] === "#" || special[0] === "//") break;
      const at = { line, column: special.index + 1 };
      index = special.index + special[0].length;
      if (special[0] === "/*") {
        openComment = at;
        code += "  ";
      } else if (special[0] === ";") {
        addStatements(statements, code, line, start);
        [start, code] = [index, ""];
      } else if (special[0] === '"') {
        const [string] = matchAt(STRING, text, special.index) ?? fail(at, "this string never ends");
        if (string.includes("\uFFFD")) {
          fail(at, "this string is not UTF-8; save the file as UTF-8, or write escapes like \\351");
        }
        code += string;
        index = special.index + string.length;
      } else {
        const [whole, body] =
          matchAt(CHARACTER, text, special.index) ?? fail(at, "expected a character after '");
        const character = body.length === 1 ? body : (ESCAPES[body[1]] ?? body[1]);
        code += String(character.charCodeAt(0)).padEnd(whole.length);
        index = special.index + whole.length;
      }
    }
    addStatements(statements, code, line, start);
  });
  if (openComment) fail(openComment, "this comment never ends");
  nameNumericLabels(statements);
  return statements;
}
