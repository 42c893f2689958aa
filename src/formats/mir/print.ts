// An allocated function as MIR that llc can resume from, after its own rewriter.

import type { Assignment, Frame } from "../../ir/allocation";
import { reserveNumbers } from "./debug";
import { Emitter, type Line, type LiveLanes } from "./emit";
import { mayPush } from "./frame";
import { fuse } from "./fusing";
import { redirectTables } from "./jump-tables";
import { Layout, type OutputBlock } from "./layout";
import { findLiveIns, liveOut, stepBackward } from "./live-ins";
import { partCovering, TRACKED } from "./registers";
import { slotAlignment } from "./spills";
import type { Target } from "./target";
import type { TranslatedFunction } from "./translate";

/** The text of the lines that are needed. It moves `live` from after them to before them. */
function finishLines(lines: readonly Line[], live: LiveLanes): string[] {
  const texts: string[] = [];
  let [afterThis, afterNext] = [live.slice(), live.slice()];
  for (const line of lines.toReversed()) {
    afterThis.set(live);
    const final = stepBackward(live, line);
    if (!final) continue;
    const fused = texts.length > 0 && fuse(final, texts[texts.length - 1], afterNext);
    if (fused) {
      texts[texts.length - 1] = fused;
    } else {
      texts.push(final.text);
      [afterThis, afterNext] = [afterNext, afterThis];
    }
  }
  return texts.reverse();
}

function printBlock(
  block: OutputBlock,
  liveIns: ReadonlyMap<number, LiveLanes>,
  reserved: readonly string[],
): string {
  const successors = block.successors.map(({ id, probability }) =>
    probability === undefined
      ? `%bb.${id}`
      : `%bb.${id}(0x${probability.toString(16).padStart(8, "0")})`,
  );
  const live = liveOut(block, liveIns);
  const lines = finishLines(block.lines, live).map((text) => `    ${text}\n`);
  const names = [...block.otherLiveIns];
  live.forEach((lanes, index) => {
    if (lanes !== 0 && !reserved.includes(TRACKED[index]))
      names.push(partCovering(index, lanes).name);
  });
  // An empty list is written out, or LLVM would guess that the block falls through.
  const heading = `  ${block.header}\n    successors: ${successors.join(", ")}\n`;
  const entering =
    names.length > 0 ? `    liveins: ${names.map((name) => `$${name}`).join(", ")}\n` : "";
  return `${heading}${entering}\n${lines.join("")}`;
}

function withSpillSlots(stack: string, { slots }: Frame, firstId: number, target: Target): string {
  if (slots.length === 0) return stack;
  const entries = slots.map(
    ({ size }, slot) =>
      `\n  - { id: ${firstId + slot}, type: spill-slot, offset: 0, size: ${size}, alignment: ${slotAlignment(size, target)} }`,
  );
  return stack.replace(/ *\[\s*\]$/, "") + entries.join("");
}

/** LLVM leaves the red zone alone in a function that adjusts the stack pointer. */
function adjustingStack(frameInfo: string): string {
  const field = /adjustsStack: +\w+/;
  if (field.test(frameInfo)) return frameInfo.replace(field, "adjustsStack:    true");
  if (frameInfo.includes("{")) return frameInfo.replace("{", "{ adjustsStack: true,");
  return `${frameInfo}\n${/\n( +)/.exec(frameInfo)?.[1] ?? "  "}adjustsStack:    true`;
}

export function printFunction(translated: TranslatedFunction, assignment: Assignment): string {
  const fields = new Map(translated.syntax.fields);
  const change = (key: string, edit: (text: string) => string): void => {
    const text = fields.get(key);
    if (text !== undefined) fields.set(key, edit(text));
  };
  const stack = fields.get("stack") ?? "stack: []";
  const ids = Array.from(stack.matchAll(/\{ id: +(\d+)/g), (match) => Number(match[1]));
  const firstSlotId = ids.reduce((highest, id) => Math.max(highest, id), -1) + 1;
  const layout = new Layout(
    translated,
    assignment,
    new Emitter(translated, assignment, firstSlotId),
  );

  fields.set("stack", withSpillSlots(stack, assignment.frame, firstSlotId, translated));
  if (mayPush(translated.syntax, assignment.frame.slots.length > 0))
    fields.set("frameInfo", adjustingStack(fields.get("frameInfo") ?? "frameInfo:"));
  change("noVRegs", () => "noVRegs:         true");
  change("isSSA", () => "isSSA:           false");
  change("registers", () => "registers:       []");
  change("liveins", (text) => text.replace(/virtual-reg: '[^']*'/g, "virtual-reg: ''"));
  change("jumpTable", (text) => redirectTables(text, layout.tableRedirections));
  // These entries serve only the debugger, and name calls by positions that have moved.
  change("callSites", () => "callSites:       []");

  const liveIns = findLiveIns(layout.blocks);
  const body = layout.blocks.map((block) => printBlock(block, liveIns, translated.fn.reserved));
  const head = [...fields.values()].join("\n");
  return `---\n${head}\nbody:             |\n${reserveNumbers(head, body.join("\n"))}...\n`;
}
