// The blocks of the allocated function. Code for an edge goes at the end of its source or the start
// of its target if only that edge passes there, and otherwise into a new block.

import type { Assignment } from "../../ir/allocation";
import type { Block } from "../../ir/model";
import { DebugLocations } from "./debug";
import type { Emitter, Line } from "./emit";
import { frameReminders } from "./frame";
import {
  isAsmGoto,
  isDebug,
  isIndirectJump,
  type MirInstruction,
  namedBlocks,
} from "./instruction";
import { targetsKey } from "./jump-tables";
import { partNamed } from "./registers";
import type { MirBlock, MirSuccessor } from "./syntax";
import { terminatorsStart, type TranslatedFunction } from "./translate";

export interface OutputBlock {
  readonly id: number;
  readonly header: string;
  readonly successors: readonly MirSuccessor[];
  /** Live-in registers that liveness does not track, passed on from the input. */
  readonly otherLiveIns: readonly string[];
  readonly lines: readonly Line[];
}

function untracked(block: MirBlock): string[] {
  return block.liveIns.filter((name) => !partNamed(name));
}

function fallsThrough({ instructions }: MirBlock): boolean {
  return !instructions.some(({ opcode }) => /^(?:JMP|RET|TCRETURN(?!\w*cc))/.test(opcode));
}

export class Layout {
  readonly blocks: OutputBlock[] = [];
  /** For `redirectTables`. */
  readonly tableRedirections = new Map<string, Map<number, number>>();
  private readonly trampolines: OutputBlock[] = [];
  private readonly atStart = new Map<Block, Line[]>();
  private readonly atEnd = new Map<Block, Line[]>();
  private readonly split = new Map<number, Line[]>();
  /** By block: how many ways lead into it. */
  private readonly incoming: Int32Array;
  private freeId: number;

  constructor(
    private readonly translated: TranslatedFunction,
    private readonly assignment: Assignment,
    private readonly emitter: Emitter,
  ) {
    const { blocks, freeBlockId } = translated.syntax;
    this.freeId = freeBlockId;
    this.incoming = new Int32Array(blocks.length);
    blocks.forEach((block, position) => {
      const { first } = translated.fn.block(position);
      const code = block.instructions.filter((each) => !isDebug(each));
      code.slice(0, terminatorsStart({ ...block, instructions: code })).forEach((mir, offset) => {
        emitter.sources.set(first + offset, mir);
      });
    });
    this.placeEdgeCode();
    blocks.forEach((block, position) => this.addBlock(block, position));
    for (const trampoline of this.trampolines) this.blocks.push(trampoline);
  }

  private placeEdgeCode(): void {
    const { fn, syntax } = this.translated;
    const { incoming } = this;
    incoming[0]++;
    for (let edge = 0; edge < fn.edgeCount; edge++) incoming[fn.edge(edge).target]++;
    for (let edge = 0; edge < fn.edgeCount; edge++) {
      const lines = this.assignment.editsOn(edge).flatMap((edit) => this.emitter.edit(edit));
      if (lines.length === 0) continue;
      const { source, target } = fn.edge(edge);
      const { opcode } = fn.instruction(fn.block(source).terminator);
      const onlyJumps = opcode === "JMP_1" || opcode === "fallthrough";
      if (onlyJumps && syntax.blocks[source].successors.length === 1) this.atEnd.set(source, lines);
      else if (incoming[target] === 1) this.atStart.set(target, lines);
      else this.split.set(edge, lines);
    }
  }

  private addBlock(block: MirBlock, position: Block): void {
    const { translated, emitter, assignment } = this;
    const { first, terminator } = translated.fn.block(position);
    const { redirections, next } = this.splitEdges(block, position);
    const debug = new DebugLocations(block, position === 0 && this.incoming[0] === 1);
    const lines: Line[] = [];
    const add = (added: readonly Line[], mir?: MirInstruction): void => {
      debug.pass(added, mir);
      for (const line of added) lines.push(line);
    };
    const addEdits = (instruction: number): void => {
      for (const edit of assignment.editsBefore(instruction)) add(emitter.edit(edit));
    };

    const reminders = position === 0 ? frameReminders(translated.syntax, translated.reserved) : [];
    add(reminders.map((text) => ({ text, reads: [], writes: [] })));
    add(this.atStart.get(position) ?? []);
    const ending = terminatorsStart(block);
    let instruction = first;
    for (const mir of block.instructions.slice(0, ending)) {
      if (isDebug(mir)) {
        add(debug.rewrite(mir));
      } else {
        addEdits(instruction);
        add(emitter.instruction(mir, instruction++), mir);
      }
    }
    addEdits(terminator);
    add(this.atEnd.get(position) ?? []);
    const redirect = (name: string, id?: string): string =>
      redirections.has(Number(id)) ? `%bb.${redirections.get(Number(id))}` : name;
    for (const mir of block.instructions.slice(ending)) {
      for (const line of isDebug(mir) ? debug.rewrite(mir) : emitter.instruction(mir, terminator))
        add([{ ...line, text: line.text.replace(/"[^"]*"|%bb\.(\d+)/g, redirect) }], mir);
    }

    const successors = block.successors.map((each) => ({
      ...each,
      id: redirections.get(each.id) ?? each.id,
    }));
    this.blocks.push({
      id: block.id,
      header: block.header,
      successors,
      otherLiveIns: untracked(block),
      lines,
    });
    if (next) this.blocks.push(next);
    if (block.instructions.some(isIndirectJump))
      this.tableRedirections.set(targetsKey(block), redirections);
  }

  /** Makes the new blocks. The one on a fall-through edge is returned, and has to come next. */
  private splitEdges(
    block: MirBlock,
    position: Block,
  ): { redirections: Map<number, number>; next?: OutputBlock } {
    const { fn, syntax } = this.translated;
    const redirections = new Map<number, number>();
    const asmLabels = block.instructions.filter(isAsmGoto).flatMap(namedBlocks);
    let next: OutputBlock | undefined;
    for (const edge of fn.block(position).edges) {
      const lines = this.split.get(edge);
      if (!lines) continue;
      const target = syntax.blocks[fn.edge(edge).target];
      const id = this.freeId++;
      redirections.set(target.id, id);
      const header = asmLabels.includes(target.id)
        ? `bb.${id} (inlineasm-br-indirect-target):`
        : `bb.${id}:`;
      const successors = [{ id: target.id, probability: 2 ** 31 }];
      const made = { id, header, successors, otherLiveIns: untracked(target), lines };
      if (target === syntax.blocks[position + 1] && fallsThrough(block)) {
        next = made;
      } else {
        lines.push({ text: `JMP_1 %bb.${target.id}`, reads: [], writes: [] });
        this.trampolines.push(made);
      }
    }
    return { redirections, next };
  }
}
