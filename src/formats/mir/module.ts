// The facts that allocation needs from the LLVM IR module at the top of a MIR file.

import { TreeallocError } from "../../errors";

export interface ModuleFacts {
  /** The attributes of each function, as text. */
  readonly attributes: ReadonlyMap<string, string>;
  /** Matches a mention of any function that returns twice. */
  readonly returnsTwice?: RegExp;
}

const TRIPLE = /^\s*target triple = "([^"]*)"/;
const FUNCTION = /^\s*(?:define|declare) [^@]*@("[^"]*"|[-\w$.]+)\(/;
const GROUP = /^\s*attributes (#\d+) = \{(.*)\}/;

function checkTriple(triple: string, line: number): void {
  if (/^(?:x86_64|amd64)-/.test(triple) && !/windows|mingw|cygwin|uefi|x32/.test(triple)) return;
  const cause = `this MIR is for ${triple}; only x86-64 with the System V ABI is supported`;
  throw new TreeallocError("unsupported", cause, { line });
}

export function readModule(lines: readonly string[]): ModuleFacts {
  const groups = new Map<string, string>();
  const declarations = new Map<string, string>();
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index];
    if (line.startsWith("    ")) continue;
    const declared = FUNCTION.exec(line);
    const group = GROUP.exec(line);
    const triple = TRIPLE.exec(line);
    if (declared) declarations.set(declared[1], line.slice(declared[0].length));
    if (group) groups.set(group[1], group[2]);
    if (triple) checkTriple(triple[1], index + 1);
  }

  const attributes = new Map<string, string>();
  const twice = [];
  for (const [symbol, rest] of declarations) {
    const text = rest.replace(/#\d+/g, (group) => groups.get(group) ?? "");
    attributes.set(symbol.replaceAll('"', ""), text);
    if (/\breturns_twice\b/.test(text)) twice.push(symbol.replace(/[^\w"]/g, "\\$&"));
  }
  const returnsTwice =
    twice.length > 0 ? new RegExp(`@(?:${twice.join("|")})(?![-\\w$.])`) : undefined;
  return { attributes, returnsTwice };
}
