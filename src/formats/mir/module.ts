// The facts that allocation needs from the LLVM IR module at the top of a MIR file.

import { TreeallocError } from "../../errors";

export interface ModuleFacts {
  /** The convention, parameters and attributes of each function, as text. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly stackAlignment: number;
  /** Matches a mention of any function that returns twice. */
  readonly returnsTwice?: RegExp;
}

const TRIPLE = /^\s*target triple = "([^"]*)"/;
const FUNCTION = /^\s*(?:define|declare) [^@]*@("[^"]*"|[-\w$.]+)\(/;
const GROUP = /^\s*attributes (#\d+) = \{(.*)\}/;
const STACK_ALIGNMENT = /^\s*!\d+ = !\{i32 \d+, !"override-stack-alignment", i32 ([1-9]\d*)\}/;

/** The name that a symbol of the IR stands for. Its quotes hold UTF-8, with some bytes in hex. */
function unquote(symbol: string): string {
  return symbol.replaceAll('"', "").replace(/(?:\\[\dA-F]{2})+|\\\\/gi, (escapes) => {
    const bytes = escapes.split("\\").slice(1);
    if (bytes[0] === "") return "\\";
    return new TextDecoder().decode(Uint8Array.from(bytes, (hex) => parseInt(hex, 16)));
  });
}

function checkTriple(triple: string, line: number): void {
  if (/^(?:x86_64|amd64)-/.test(triple) && !/windows|mingw|cygwin|uefi|x32/.test(triple)) return;
  const cause = `this MIR is for ${triple}; only x86-64 with the System V ABI is supported`;
  throw new TreeallocError("unsupported", cause, { line });
}

export function readModule(lines: readonly string[]): ModuleFacts {
  const groups = new Map<string, string>();
  const declarations = new Map<string, string>();
  let stackAlignment = 16;
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index];
    if (line.startsWith("    ")) continue;
    const declared = FUNCTION.exec(line);
    const group = GROUP.exec(line);
    const triple = TRIPLE.exec(line);
    if (declared) declarations.set(declared[1], line.replace(`@${declared[1]}`, ""));
    if (group) groups.set(group[1], group[2]);
    if (triple) checkTriple(triple[1], index + 1);
    stackAlignment = Number(STACK_ALIGNMENT.exec(line)?.[1] ?? stackAlignment);
  }

  const attributes = new Map<string, string>();
  const twice = [];
  for (const [symbol, rest] of declarations) {
    const text = rest.replace(/#\d+/g, (group) => groups.get(group) ?? "");
    attributes.set(unquote(symbol), text);
    if (/\breturns_twice\b/.test(text)) twice.push(symbol.replace(/[^\w"]/g, "\\$&"));
  }
  const returnsTwice =
    twice.length > 0 ? new RegExp(`@(?:${twice.join("|")})(?![-\\w$.])`) : undefined;
  return { attributes, stackAlignment, returnsTwice };
}
