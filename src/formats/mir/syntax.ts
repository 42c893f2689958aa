// A machine function as it stands in the file: its YAML fields, and its blocks of instructions.

import { TreeallocError } from "../../errors";
import { isAsmGoto, type MirInstruction, namedBlocks, parseInstruction } from "./instruction";

export interface MirSuccessor {
  readonly id: number;
  /** Out of 2^31, where the file gives it. */
  readonly probability?: number;
}

export interface MirBlock {
  readonly id: number;
  readonly header: string;
  readonly line: number;
  successors: MirSuccessor[];
  liveIns: string[];
  instructions: MirInstruction[];
}

export interface MirFunction {
  readonly name: string;
  readonly line: number;
  /** Each top-level field but the body, with its continuation lines, in the file's order. */
  readonly fields: ReadonlyMap<string, string>;
  readonly blocks: readonly MirBlock[];
  /** A block number above all of the function's. */
  readonly freeBlockId: number;
}

export function unsupported(name: string, line: number, construct: string): TreeallocError {
  return new TreeallocError("unsupported", `function ${name}: ${construct}`, {
    function: name,
    line,
  });
}

function malformed(line: number, cause: string): TreeallocError {
  return new TreeallocError("syntax", cause, { line });
}

/** The value of a field that fits on its line. */
export function scalarField(fields: MirFunction["fields"], key: string): string | undefined {
  return fields
    .get(key)
    ?.slice(key.length + 1)
    .trim();
}

/** A YAML string without its quotes. Of the escapes, llc writes only these in a name. */
export function unquote(scalar: string): string {
  if (/^'.*'$/.test(scalar)) return scalar.slice(1, -1).replaceAll("''", "'");
  if (!/^".*"$/.test(scalar)) return scalar;
  return scalar
    .slice(1, -1)
    .replace(
      /\\(?:x(..)|(["\\]))/g,
      (_, hex?: string, plain?: string) =>
        plain ?? String.fromCharCode(parseInt(hex as string, 16)),
    );
}

function readSuccessors(text: string): MirSuccessor[] {
  return Array.from(text.matchAll(/%bb\.(\d+)[^(,]*(?:\((\w+)\))?/g), ([, id, probability]) => ({
    id: Number(id),
    probability: probability ? Number(probability) : undefined,
  }));
}

function readBlocks(lines: readonly string[], firstLine: number): MirBlock[] {
  const blocks: MirBlock[] = [];
  const ids = new Set<number>();
  for (let index = 0; index < lines.length; index++) {
    let text = lines[index].trim();
    const line = firstLine + index;
    const label = /^bb\.(\d+)(?:[^":]|"[^"]*")*:?/.exec(text);
    if (label) {
      if (ids.has(Number(label[1]))) throw malformed(line, `bb.${label[1]} is defined twice`);
      ids.add(Number(label[1]));
      blocks.push({
        id: Number(label[1]),
        header: label[0],
        line,
        successors: [],
        liveIns: [],
        instructions: [],
      });
      text = text.slice(label[0].length).trim();
    }
    if (text === "" || text.startsWith(";")) continue;
    const block = blocks.at(-1);
    if (!block) {
      throw malformed(line, 'expected a block, such as "bb.0:"');
    } else if (text.startsWith("successors:")) {
      block.successors = block.successors.concat(readSuccessors(text));
    } else if (text.startsWith("liveins:")) {
      block.liveIns = block.liveIns.concat(
        Array.from(text.matchAll(/\$(\w+)/g), (match) => match[1]),
      );
    } else {
      block.instructions.push(parseInstruction(text, line));
    }
  }
  return blocks;
}

/** `asm goto` may have instructions after it in its block. They move to a block of their own. */
function splitAfterAsmGoto(block: MirBlock, id: number): MirBlock | undefined {
  const { instructions, successors } = block;
  const at = instructions.findIndex(isAsmGoto);
  if (at < 0) return undefined;
  const labels = namedBlocks(instructions[at]);
  const rest = instructions.splice(at + 1);
  const jumpedTo = rest.flatMap(namedBlocks);
  const ordinary = successors.filter(
    (each) => !labels.includes(each.id) || jumpedTo.includes(each.id),
  );
  // With no ordinary successor left, the block falls through to one of the labels, the first.
  const onward = ordinary.length > 0 ? ordinary : successors.slice(0, 1);
  block.successors = [
    { id, probability: 2 ** 31 },
    ...[...new Set(labels)].map((label) => ({ id: label, probability: 0 })),
  ];
  const { line } = instructions[at];
  return { id, header: `bb.${id}:`, line, successors: onward, liveIns: [], instructions: rest };
}

/** Reads the lines of a YAML document, the first of which has the number `firstLine`. */
export function readFunctionSyntax(lines: readonly string[], firstLine: number): MirFunction {
  const fields = new Map<string, string>();
  let index = 0;
  while (index < lines.length && !lines[index].startsWith("body:")) {
    const first = index++;
    while (index < lines.length && !/^\w/.test(lines[index])) index++;
    const key = /^[\w-]+(?=:)/.exec(lines[first])?.[0];
    if (key) fields.set(key, lines.slice(first, index).join("\n").trimEnd());
  }
  const name = unquote(scalarField(fields, "name") ?? "");
  if (!name) throw malformed(firstLine - 1, "a machine function needs a name");
  const written = readBlocks(lines.slice(index + 1), firstLine + index + 1);
  if (written.length === 0) throw malformed(firstLine - 1, `function ${name} has no body`);

  let freeBlockId = written.reduce((highest, { id }) => Math.max(highest, id), 0) + 1;
  const blocks = written.flatMap((block) => {
    const rest = splitAfterAsmGoto(block, freeBlockId);
    if (rest) freeBlockId++;
    return rest ? [block, rest] : [block];
  });
  return { name, line: firstLine, fields, blocks, freeBlockId };
}
