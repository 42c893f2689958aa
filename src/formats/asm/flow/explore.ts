// Follows one function from its entry. This walk is the only account of control flow: what it
// reaches is the function, and the edges that it takes are the function's edges. It carries the
// stack's depth along, because that decides what a jump or the end of the code can mean.

import { didYouMean } from "../../../support/nearest";
import { bareStep, END_OF_CODE, FALL_THROUGH, NO_RETURN, type Step } from "../instructions/step";
import { fail, isPrivateName, type Position, type Statement } from "../syntax/statements";
import { StackAddresses } from "./addresses";
import { Balance } from "./balance";
import { blockNamedBy, type Code, type CodeBlock, DATA_IN_CODE, newBlock } from "./blocks";
import type { Callees } from "./callees";
import { AMBIGUOUS_JUMP, type Destination, IndirectJumps } from "./indirect-jumps";
import { type Contents, copyOf, depthOf, joinAll, type Knowledge } from "./knowledge";
import { Tracer } from "./trace";

/** How a block ends: after how many of its steps, with what further step, and with which edges. */
interface Ending {
  readonly length: number;
  readonly added?: Step;
  readonly successors: readonly CodeBlock[];
}

/** A block that waits until more is known, with the knowledge at its end. */
interface Waiting {
  readonly known: Knowledge;
  readonly held?: Contents;
}

/** What the walks of one file share. */
export interface Surroundings {
  readonly code: Code;
  readonly callees: Callees;
  /** By block of a function that is done: the statement through which it was first reached. */
  readonly owned: Map<CodeBlock, Statement>;
  /** The labels that have turned out to be functions of their own, too late for this reading. */
  readonly promoted: Set<string>;
}

/** Control may never come back from these. */
export function mayStop(step: Step | undefined): boolean {
  return step?.flow === "call" || /^(?:hlt|int3?|syscall)$/.test(step?.mnemonic ?? "");
}

function targetPosition({ statement }: Step): Position {
  return { line: statement.line, column: statement.restColumn };
}

export class Explorer {
  readonly addresses: StackAddresses;
  readonly balance: Balance;
  /** The callee-saved registers that some way out leaves changed. */
  readonly changed = new Set<string>();
  private readonly reached = new Map<CodeBlock, { known: Knowledge; from: Statement }>();
  private readonly code: Code;
  private readonly jumps: IndirectJumps;
  private readonly tracer: Tracer;
  private readonly endings = new Map<CodeBlock, Ending>();
  private readonly pending = new Set<CodeBlock>();
  private readonly afterCalls = new Map<CodeBlock, Waiting>();
  private readonly indirect = new Map<CodeBlock, Waiting>();
  /** By position. */
  private readonly inserted = new Map<number, CodeBlock>();

  constructor(
    private readonly entry: CodeBlock,
    private readonly around: Surroundings,
  ) {
    const { code, callees, owned } = around;
    this.code = code;
    // A process begins with an aligned stack, and no return address on it.
    this.addresses = new StackAddresses(
      code,
      entry.label?.name === "_start" ? 0 : code.target.word,
    );
    this.jumps = new IndirectJumps(code, entry.region, (block) => owned.has(block));
    this.tracer = new Tracer(code, this.addresses, this.jumps);
    this.balance = new Balance(code, callees, this.tracer);
  }

  /** Tells whether it got to the end. If not, it has learnt that a callee pops, and must be repeated. */
  explore(): boolean {
    const { pending, balance, entry } = this;
    this.reach(entry, this.tracer.onEntry(), entry.sources[0]);
    while (pending.size > 0) {
      for (const block of pending) {
        pending.delete(block);
        this.visit(block);
        if (balance.hasLearnt) return false;
      }
      for (const [block, { known }] of this.afterCalls) {
        this.afterCalls.delete(block);
        this.runOnAfterCall(block, known);
        if (pending.size > 0) break;
      }
      if (pending.size === 0)
        for (const [block, waiting] of this.indirect) this.finishIndirect(block, waiting);
    }
    return !balance.hasLearnt;
  }

  /** The steps that were reached, with any that follow a call which never returns. */
  steps(): Step[] {
    return [...this.reached.keys()].flatMap(({ steps }) => steps);
  }

  /** Gives the blocks their ends and edges. They come in the order of the text, after one that nothing jumps to. */
  commit(): CodeBlock[] {
    const { entry } = this;
    const start = newBlock(-1, entry.region);
    this.endings.set(start, {
      length: 0,
      added: bareStep(entry.sources[0], FALL_THROUGH),
      successors: [entry],
    });
    const rank = (block: CodeBlock): number => (block === entry ? -0.5 : block.position);
    const blocks = [...this.endings.keys()].sort((first, second) => rank(first) - rank(second));
    for (const block of blocks) {
      const { length, added, successors } = this.endings.get(block) as Ending;
      block.steps.length = length;
      if (added) block.steps.push(added);
      block.successors = [...successors];
      for (const successor of successors) successor.predecessors.push(block);
    }
    for (const [block, { known, from }] of this.reached) {
      block.depths = this.tracer.depths(known);
      this.around.owned.set(block, from);
    }
    return blocks;
  }

  private reach(block: CodeBlock, known: Knowledge, from: Statement): void {
    const earlier = this.reached.get(block)?.known;
    if (earlier) {
      const hasMoved = this.balance.meet(block, earlier, known, from);
      if (joinAll(earlier, known, `%${this.code.target.stackPointer}`) || hasMoved)
        this.pending.add(block);
      return;
    }
    const other = this.around.owned.get(block);
    if (other) return this.share(block, from, other);
    this.reached.set(block, { known: copyOf(known), from });
    this.pending.add(block);
  }

  /** Two functions reach one block. That is a tail call if it may be a function, and else a fault of the jump. */
  private share({ label, region }: CodeBlock, from: Statement, other: Statement): void {
    const name = label?.name ?? "";
    if (this.code.addressTaken.has(name)) this.around.promoted.add(name);
    if (this.around.promoted.size > 0) return;
    const { line, restColumn } = region === this.entry.region ? other : from;
    fail(
      { line, column: restColumn },
      `the label ${name} is inside another function; make it a function with .type ${name}, @function`,
    );
  }

  private end(
    block: CodeBlock,
    successors: readonly CodeBlock[],
    added?: Step,
    length = block.steps.length,
  ): void {
    this.endings.set(block, { length, added, successors });
  }

  private visit(block: CodeBlock): void {
    const { tracer, balance } = this;
    const known = copyOf((this.reached.get(block) as Waiting).known);
    for (const [index, step] of block.steps.entries()) {
      const isCall = step.flow === "call";
      tracer.advance(step, known, isCall ? balance.beforeCall(step, known) : 0);
      if (isCall && this.around.callees.isBlamedForOthers(step)) {
        const cause =
          "this callee or an earlier one pops its arguments; write .cfi_adjust_cfa_offset after each that does";
        this.addresses.object(step.statement, cause);
      }
      if (isCall && !this.around.callees.returns(step)) {
        return this.end(block, [], bareStep(step.statement, NO_RETURN), index + 1);
      }
    }
    const last = block.steps.at(-1);
    if (last?.flow === "jump" && last.callee === undefined)
      return this.jumpIndirectly(block, last, known);
    if (last) tracer.trim(known);
    if (last?.flow === "branch") this.branch(block, last, known);
    else if (last?.flow === "jump") this.jump(block, last, known);
    else if (last?.flow === "return") this.leave(block, last, known);
    else if (last?.flow === "stop") this.end(block, []);
    else this.runOn(block, known);
  }

  private isInside(block: CodeBlock | undefined): block is CodeBlock {
    return block !== undefined && (block === this.entry || !this.code.entries.has(block));
  }

  /** The block of this function that a direct jump goes to. Otherwise it must name a function. */
  private targetOf(step: Step): CodeBlock | undefined {
    const { labelled, dataSymbols, called, exported, isCompiled } = this.code;
    const callee = step.callee as string;
    const block = blockNamedBy(step, this.code);
    if (callee.includes("@")) return undefined;
    if (block) return this.isInside(block) ? block : undefined;
    // Or a mistyped label would pass for a function.
    if ([dataSymbols, called, exported].some((set) => set.has(callee))) return undefined;
    if (isCompiled && !isPrivateName(callee)) return undefined;
    const hint =
      didYouMean(callee, labelled.keys()) ||
      `; to jump to a function of another file, declare it with .extern ${callee}`;
    return fail(targetPosition(step), `unknown label ${callee}${hint}`);
  }

  private jump(block: CodeBlock, step: Step, known: Knowledge): void {
    const target = this.targetOf(step);
    if (!target) return this.leave(block, step, known);
    this.end(block, [target]);
    this.reach(target, known, step.statement);
  }

  private branch(block: CodeBlock, step: Step, known: Knowledge): void {
    const { statement, callee } = step;
    const taken =
      this.targetOf(step) ??
      this.insertAfter(block, 0.25, [bareStep(statement, "jmp", { flow: "jump", callee })]);
    const other = this.isInside(block.next) ? block.next : this.insertAfter(block, 0.5, []);
    this.end(block, [taken, other]);
    this.reach(other, this.balance.onEdge(block, known, "jne"), statement);
    this.reach(taken, this.balance.onEdge(block, known, "je"), statement);
  }

  /** A block for an edge of a branch that leaves the function. */
  private insertAfter(block: CodeBlock, distance: number, steps: Step[]): CodeBlock {
    const { position, region, next, data, sources } = block;
    let inserted = this.inserted.get(position + distance);
    if (!inserted) {
      inserted = {
        ...newBlock(position + distance, region),
        steps,
        next,
        data,
        sources: sources.slice(-1),
      };
      this.inserted.set(position + distance, inserted);
    }
    return inserted;
  }

  private runOn(block: CodeBlock, known: Knowledge): void {
    const { next, data, steps, sources } = block;
    const last = steps.at(-1);
    const statement = last?.statement ?? sources[0];
    if (this.isInside(next)) {
      if (this.code.isCompiled && mayStop(last) && next.label)
        return void this.afterCalls.set(block, { known });
      return this.fallInto(block, next, known);
    }
    const isBalanced = depthOf(this.tracer.stackPointer(known)) === 0;
    if (data && !mayStop(last)) fail(data, DATA_IN_CODE, "unsupported");
    if (data || (this.code.isCompiled && !next) || (mayStop(last) && !isBalanced)) {
      return this.end(block, [], bareStep(statement, NO_RETURN));
    }
    // Running into another function is a tail call. A fragment ends as it is written.
    const callee = this.entry.label && (next as CodeBlock | undefined)?.label?.name;
    const end = callee
      ? bareStep(statement, "jmp", { flow: "jump", callee })
      : bareStep(statement, END_OF_CODE, { flow: "return", leaves: !!next });
    this.leave(block, end, known, end);
  }

  private fallInto(block: CodeBlock, next: CodeBlock, known: Knowledge): void {
    const { label = block.sources[0] } = next;
    this.end(block, [next], bareStep(label, FALL_THROUGH));
    this.reach(next, known, label);
  }

  /** A compiler puts any block after a call that it knows not to return. The stack's depth gives that away. */
  private runOnAfterCall(block: CodeBlock, known: Knowledge): void {
    const next = block.next as CodeBlock;
    const call = block.steps.at(-1) as Step;
    if (this.balance.mayRunOn(call, known, next, this.reached.get(next)?.known))
      this.fallInto(block, next, known);
    else this.end(block, [], bareStep(call.statement, "ud2", { flow: "stop" }));
  }

  private leave(block: CodeBlock, step: Step, known: Knowledge, added?: Step): void {
    const { target } = this.code;
    this.balance.leave(step, known);
    this.tracer.handOver(
      step,
      known,
      step.flow === "jump" ? target.arguments : [target.accumulator],
    );
    if (step.flow === "jump") step.leaves = true;
    for (const register of target.calleeSaved) {
      if (known.contents.get(`%${register}`)?.kind !== "callers") this.changed.add(register);
    }
    this.end(block, [], added);
  }

  private jumpIndirectly(block: CodeBlock, step: Step, known: Knowledge): void {
    const held = this.tracer.read(step.operands[0]);
    this.tracer.trim(known);
    this.indirect.set(block, { known, held });
    const destination = this.jumps.byOrigin(held, depthOf(this.tracer.stackPointer(known)) === 0);
    if (destination?.targets.length) this.jumpTo(block, destination, known);
  }

  private finishIndirect(block: CodeBlock, { known, held }: Waiting): void {
    const depth = depthOf(this.tracer.stackPointer(known));
    const fits = (target: CodeBlock): boolean => {
      const there = this.reached.get(target)?.known;
      return depth !== 0 || !there || depthOf(this.tracer.stackPointer(there)) === 0;
    };
    const destination = this.jumps.byElimination(held, depth === 0, fits);
    if (destination.targets.length > 0) this.jumpTo(block, destination, known);
    else this.leave(block, block.steps.at(-1) as Step, known);
  }

  private jumpTo(block: CodeBlock, { targets, isAmbiguous }: Destination, known: Knowledge): void {
    const step = block.steps.at(-1) as Step;
    step.leaves = isAmbiguous;
    if (isAmbiguous) this.addresses.object(step.statement, AMBIGUOUS_JUMP);
    this.end(block, [...new Set([...(this.endings.get(block)?.successors ?? []), ...targets])]);
    for (const target of targets) this.reach(target, known, step.statement);
  }
}
