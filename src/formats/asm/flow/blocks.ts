// Cuts all the code of a file into blocks. Which function a block belongs to is decided later, by
// what reaches it.

import { decodeStatement, isLonePrefix } from "../instructions/control";
import { calleeSymbol, type Depths, isIndirectJump, type Step } from "../instructions/step";
import type { Scope } from "../syntax/operands";
import type { Section } from "../syntax/sections";
import { fail, isPrivateName, type Statement } from "../syntax/statements";
import { DATA, isPrefixData, type Survey } from "../syntax/survey";
import { Unwinding } from "./unwinding";

export interface CodeBlock {
  readonly label?: Statement;
  /** Its place in the text. */
  readonly position: number;
  readonly region: Region;
  /** Once it belongs to a function, the last one ends it. */
  steps: Step[];
  /** The statements that it was made of. */
  readonly sources: Statement[];
  /** What lies after it in its section: more code, data, or neither. */
  next?: CodeBlock;
  data?: Statement;
  /** At its start, once it belongs to a function. */
  depths?: Depths;
  /** For a conditional jump: taken, then not taken. */
  successors: CodeBlock[];
  readonly predecessors: CodeBlock[];
}

/** The text from one declared function to the next. It holds the labels that its indirect jumps may reach. */
export interface Region {
  readonly blocks: CodeBlock[];
  /** Those whose address is taken, other than the first. */
  readonly targets: CodeBlock[];
  jumpsIndirectly: boolean;
}

export interface Code extends Survey, Scope {
  readonly blocks: readonly CodeBlock[];
  readonly labelled: ReadonlyMap<string, CodeBlock>;
  /** The blocks at which functions start. Those whose label is exported, typed or called come first. */
  readonly entries: Set<CodeBlock>;
}

export const DATA_IN_CODE =
  "the code runs into this data; write instructions by name, and put data after .data";

function newRegion(): Region {
  return { blocks: [], targets: [], jumpsIndirectly: false };
}

export function isAddressTaken({ label }: CodeBlock, { addressTaken }: Survey): boolean {
  return addressTaken.has(label?.name ?? "");
}

export function newBlock(position: number, region: Region, label?: Statement): CodeBlock {
  const sources = label ? [label] : [];
  return { label, position, region, steps: [], sources, successors: [], predecessors: [] };
}

/** The block that a direct jump or call names, if it is in this file. */
export function blockNamedBy(step: Step, { labelled, aliases }: Code): CodeBlock | undefined {
  const symbol = calleeSymbol(step);
  return symbol === undefined ? undefined : labelled.get(aliases.get(symbol) ?? symbol);
}

class BlockBuilder {
  readonly blocks: CodeBlock[] = [];
  readonly labelled = new Map<string, CodeBlock>();
  readonly entries = new Set<CodeBlock>();
  private readonly unwinding: Unwinding;
  private region: Region = newRegion();
  /** By section: its last block, or the data that has come since. */
  private readonly latest = new Map<Section, CodeBlock | Statement>();
  /** The prefixes and labels that wait for their instruction. */
  private waiting: Statement[] = [];
  private pinned?: Statement;

  constructor(
    private readonly file: Survey,
    private readonly scope: Scope,
  ) {
    this.unwinding = new Unwinding(scope);
    file.statements.forEach((statement, index) => {
      const section = file.sections[index];
      if (!section.isCode) return;
      if (isPrefixData(file.statements, index)) this.waiting.push(statement);
      else if (statement.kind === "directive") this.addDirective(statement, section);
      else if (statement.kind === "label") this.addLabel(statement, section);
      else if (isLonePrefix(statement)) this.waiting.push(statement);
      else this.addInstruction(statement, section, index);
    });
    this.expectNoPrefix();
  }

  private expectNoPrefix(): void {
    const prefix = this.waiting.find(({ kind }) => kind !== "label");
    if (prefix) fail(prefix, `an instruction must follow the prefix ${prefix.name}`);
  }

  private addDirective(statement: Statement, section: Section): void {
    const { name } = statement;
    this.unwinding.noteDirective(statement);
    const latest = this.latest.get(section);
    if (DATA.test(name)) {
      this.expectNoPrefix();
      if (latest && "steps" in latest) latest.data = statement;
      this.latest.set(section, statement);
    } else if (this.file.isCompiled && (name === ".size" || name === ".cfi_endproc")) {
      // A compiler's function never runs on past its end, though it may end in a call or a label.
      this.latest.delete(section);
    }
  }

  private addLabel(label: Statement, section: Section): void {
    const { name } = label;
    const { codeLabels, exported, typed, called, jumpedTo, addressTaken, origins } = this.file;
    if (label === this.pinned) return;
    const isDeclared = exported.has(name) || typed.has(name) || called.has(name);
    const isTarget = isDeclared || jumpedTo.has(name);
    if (!codeLabels.has(name)) return;
    if (!isTarget && origins.has(name)) return void this.waiting.push(label);
    // Debugging information has a label at nearly every instruction.
    if (!isTarget && isPrivateName(name) && !addressTaken.has(name)) return;
    this.expectNoPrefix();
    this.unwinding.noteLabel();
    if (isDeclared) this.region = newRegion();
    const latest = this.latest.get(section);
    const block = this.begin(section, label);
    // clang gives a block whose address is taken two labels, and jumps only to the second.
    const first = latest && "steps" in latest && latest.steps.length === 0 ? latest : undefined;
    const isSecond =
      this.file.isCompiled &&
      !isDeclared &&
      !addressTaken.has(name) &&
      first?.label?.name.startsWith(".Ltmp");
    this.labelled.set(name, isSecond ? (first as CodeBlock) : block);
    if (isDeclared) this.entries.add(block);
    else if (addressTaken.has(name)) this.region.targets.push(block);
  }

  private begin(section: Section, label?: Statement): CodeBlock {
    const block = newBlock(this.blocks.length, this.region, label);
    const latest = this.latest.get(section);
    if (latest && "steps" in latest) latest.next = block;
    else if (latest && !label) fail(latest, DATA_IN_CODE, "unsupported");
    this.blocks.push(block);
    this.region.blocks.push(block);
    this.latest.set(section, block);
    return block;
  }

  private addInstruction(statement: Statement, section: Section, index: number): void {
    const { waiting } = this;
    const isWord = ({ kind, name }: Statement): boolean =>
      kind === "instruction" && !/^(?:data16|rex64)$/.test(name);
    const step = decodeStatement(
      statement,
      waiting.filter(isWord).map(({ name }) => name),
      this.scope,
    );
    if (!waiting.every(isWord)) step.leading = waiting.filter((each) => !isWord(each));
    this.unwinding.noteStep(step);

    const latest = this.latest.get(section);
    const isOpen = latest && "steps" in latest && (latest.steps.at(-1)?.flow ?? "call") === "call";
    const block = isOpen ? latest : this.begin(section);
    block.steps.push(step);
    block.region.jumpsIndirectly ||= isIndirectJump(step);
    block.sources.push(...waiting, statement);
    if (waiting.length > 0) this.waiting = [];
    this.pinned = step.flow === "call" ? this.labelPoppedAfter(step, index) : undefined;
    if (!this.pinned) return;
    Object.assign(step, { flow: undefined, pushesAddress: true, trailing: this.pinned });
    block.sources.push(this.pinned);
  }

  /** The label in `call 1f; 1: pop x`, which is how i386 code learns its own address. */
  private labelPoppedAfter({ callee }: Step, index: number): Statement | undefined {
    const { statements, exported, typed, jumpedTo } = this.file;
    let label: Statement | undefined;
    let next = index + 1;
    for (; next < statements.length && statements[next].kind !== "instruction"; next++) {
      if (statements[next].kind === "label") label ??= statements[next];
    }
    if (!label || label.name !== callee || !/^pop[lq]?$/.test(statements[next]?.name))
      return undefined;
    return [exported, typed, jumpedTo].some((set) => set.has(callee)) ? undefined : label;
  }
}

export function cutIntoBlocks(file: Survey, scope: Scope): Code {
  const { blocks, labelled, entries } = new BlockBuilder(file, scope);
  return { ...file, ...scope, blocks, labelled, entries };
}
