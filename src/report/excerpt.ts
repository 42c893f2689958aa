// The lines of allocated code that the pictures show: all of a small function, and a window of
// consecutive instructions of a large one.

import type { Edit } from "../ir/allocation";
import type { Block, Edge, Instruction } from "../ir/model";
import type { Subject } from "./subject";
import { counted, formatCount } from "./wording";

/** `key` names the line's place in the function. */
export type Line = { readonly block: Block; readonly key: string } & (
  | { readonly kind: "label"; readonly isContinued: boolean }
  | { readonly kind: "instruction"; readonly instruction: Instruction }
  | { readonly kind: "edit"; readonly edit: Edit; readonly edge?: Edge }
  /** The heading of an edge's edits. */
  | { readonly kind: "edge"; readonly edge: Edge }
  | { readonly kind: "omitted"; readonly what: string }
);

export interface Excerpt {
  readonly first: Instruction;
  /** One past the last instruction shown. */
  readonly end: Instruction;
  readonly isWhole: boolean;
  readonly blocks: readonly Block[];
  readonly lines: readonly Line[];
}

export interface ExcerptLimits {
  /** The instruction that passes this limit is the last. */
  readonly lines: number;
  readonly blocks: number;
}

const PICTURE_LIMITS: ExcerptLimits = { lines: 300, blocks: 40 };
const EDITS_AT_ONE_POINT = 40;
const EDGES_OF_ONE_BLOCK = 8;

export const labelKey = (block: Block): string => `block ${block}`;
export const instructionKey = (instruction: Instruction): string => `instruction ${instruction}`;
export const edgeKey = (edge: Edge): string => `edge ${edge}`;
export const editKey = (owner: string, index: number): string => `${owner} edit ${index}`;

function omitted(block: Block, count: number, noun: string, rest = ""): Line[] {
  if (count <= 0) return [];
  return [{ kind: "omitted", block, key: "", what: counted(count, `more ${noun}`) + rest }];
}

function editLines(block: Block, owner: string, edits: readonly Edit[], edge?: Edge): Line[] {
  const shown = edits
    .slice(0, EDITS_AT_ONE_POINT)
    .map((edit, index): Line => ({ kind: "edit", block, key: editKey(owner, index), edit, edge }));
  return [...shown, ...omitted(block, edits.length - shown.length, "inserted instruction")];
}

function edgeLines({ assignment }: Subject, block: Block, edges: readonly Edge[]): Line[] {
  const edited = edges.filter((edge) => assignment.editsOn(edge).length > 0);
  const shown = edited.slice(0, EDGES_OF_ONE_BLOCK).flatMap((edge): Line[] => {
    const key = edgeKey(edge);
    const edits = editLines(block, key, assignment.editsOn(edge), edge);
    return [{ kind: "edge", block, key, edge }, ...edits];
  });
  return [...shown, ...omitted(block, edited.length - EDGES_OF_ONE_BLOCK, "edge", " with code")];
}

/** A `from` beyond the function's end shows its last instruction. */
export function takeExcerpt(subject: Subject, from = 0, limits = PICTURE_LIMITS): Excerpt {
  const { fn, assignment } = subject;
  const first = Math.max(0, Math.min(from, fn.instructionCount - 1));
  const blocks: Block[] = [];
  const lines: Line[] = [];
  let end = first;
  for (const block of fn.blocksInLayout()) {
    if (lines.length >= limits.lines || blocks.length >= limits.blocks) break;
    const info = fn.block(block);
    if (info.terminator < first) continue;
    blocks.push(block);
    lines.push({ kind: "label", block, key: labelKey(block), isContinued: end > info.first });
    do {
      const key = instructionKey(end);
      lines.push(...editLines(block, key, assignment.editsBefore(end)));
      lines.push({ kind: "instruction", block, key, instruction: end });
      if (end === info.terminator) lines.push(...edgeLines(subject, block, info.edges));
    } while (++end <= info.terminator && lines.length < limits.lines);
  }
  return { first, end, isWhole: first === 0 && end === fn.instructionCount, blocks, lines };
}

export function describeExcerpt({ fn }: Subject, { first, end }: Excerpt): string {
  const [from, to, all] = [first, end - 1, fn.instructionCount].map(formatCount);
  return `instructions ${from} to ${to} of ${all}`;
}
