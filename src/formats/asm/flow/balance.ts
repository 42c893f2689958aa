// Holds the stack to its discipline: each label is reached at one depth, and each way out at none.
// On i386 a callee in another file may pop a word, the pointer to a structure that it returns.
// Nothing in the call shows that, but the balance can.

import type { Step } from "../instructions/step";
import { fail, type Statement } from "../syntax/statements";
import { paddingFor } from "../target";
import { nameOf } from "./addresses";
import type { Code, CodeBlock } from "./blocks";
import type { Callees } from "./callees";
import { type Base, cellName, depthOf, isSamePlace, type Knowledge } from "./knowledge";
import type { Tracer } from "./trace";

export class Balance {
  /** Whether a callee has turned out to pop, which makes the depths so far wrong. */
  hasLearnt = false;
  /** The calls that may pop unnoticed. True for those whose first argument is an address in the stack. */
  readonly uncertain = new Map<Step, boolean>();
  private readonly bases = new Map<CodeBlock, Base>();

  constructor(
    private readonly code: Code,
    private readonly callees: Callees,
    private readonly tracer: Tracer,
  ) {}

  /** Gives the bytes that the callee is taken to pop. */
  beforeCall(call: Step, known: Knowledge): number {
    const { word } = this.code.target;
    const top = this.tracer.stackPointer(known);
    const depth = depthOf(top);
    // A compiler aligns each call to another file, so any bytes too many were popped by the one before.
    const isAligned = this.code.isCompiled && !this.code.labels.has(call.callee ?? "");
    const excess = paddingFor(-word - depth);
    const wasAligned = paddingFor(word + (known.openCalls?.last.depth ?? 0)) === 0;
    if (isAligned && wasAligned && excess > 0 && this.blame(known, excess)) return 0;
    const pops = this.callees.pops(call, depth);
    const first = known.contents.get(cellName(top, top.offset));
    if (pops !== undefined || top.base || first?.kind === "callers") {
      if (isAligned) known.openCalls = undefined;
      return pops ?? 0;
    }
    this.uncertain.set(call, first?.kind === "stack");
    known.openCalls = { count: (known.openCalls?.count ?? 0) + 1, last: call };
    return 0;
  }

  /** Puts `bytes` too many down to the last call, if no other can be the cause. `shared` calls are on both paths. */
  private blame({ openCalls }: Knowledge, bytes: number, shared = 0): boolean {
    if (!openCalls) return false;
    const isSure =
      this.code.isCompiled ||
      (bytes === this.code.target.word &&
        openCalls.count === shared + 1 &&
        this.uncertain.get(openCalls.last));
    if (isSure) this.callees.learnThatItPops(openCalls.last, bytes);
    this.hasLearnt ||= !!isSure;
    return !!isSure;
  }

  private cure(...paths: Knowledge[]): string {
    if (!paths.some(({ openCalls }) => openCalls)) return "";
    return "; after a call whose callee pops 4 bytes, write .cfi_adjust_cfa_offset -4";
  }

  leave({ statement }: Step, known: Knowledge): void {
    const { base, offset } = this.tracer.stackPointer(known);
    if (base) fail(base.at, base.cause, base.code);
    if (offset === 0 || this.blame(known, -offset)) return;
    fail(
      statement,
      `the function leaves here with ${-offset} bytes of its own still on the stack${this.cure(known)}`,
    );
  }

  /** Brings the stack pointer of another path into `earlier`, and tells whether that changed. */
  meet(block: CodeBlock, earlier: Knowledge, known: Knowledge, from: Statement): boolean {
    const { word, stackPointer } = this.code.target;
    const [there, here] = [earlier, known].map((each) => this.tracer.stackPointer(each));
    if (isSamePlace(there, here) || (there.base && there.base === this.bases.get(block)))
      return false;
    const excess = depthOf(here) - depthOf(there);
    const [deeper, other] = excess > 0 ? [known, earlier] : [earlier, known];
    if (
      Math.abs(excess) === word &&
      deeper.openCalls?.last !== other.openCalls?.last &&
      this.blame(deeper, word, other.openCalls?.count)
    )
      return false;
    const cause = `${block.label?.name} is reached with ${-here.offset} bytes on the stack from here, but with ${-there.offset} on another path${this.cure(known, earlier)}`;
    // Only a compiler is trusted to mean it, as when it reserves an array in one branch.
    if (!Number.isNaN(excess) && !this.code.isCompiled) fail(from, cause);
    const objection = here.base ?? there.base ?? { at: from, cause };
    const base = { ...objection, key: -1 - this.bases.size };
    this.bases.set(block, base);
    earlier.contents.set(`%${stackPointer}`, { kind: "stack", base, offset: 0, isAbove: false });
    return true;
  }

  /** Whether control can run on from a compiler's call into `next`, which other paths reach with `earlier`. */
  mayRunOn(call: Step, known: Knowledge, next: CodeBlock, earlier?: Knowledge): boolean {
    const { stack, frame } = this.tracer.depths(known);
    const described = next.steps.at(0)?.describedDepth;
    if (described !== undefined && call.describedDepth === call.depth && described !== stack)
      return false;
    if (!earlier || isSamePlace(this.tracer.stackPointer(known), this.tracer.stackPointer(earlier)))
      return true;
    const there = this.tracer.depths(earlier);
    // With a frame pointer, paths may differ in what they have reserved.
    return (
      Number.isNaN(stack + there.stack) ||
      (frame === there.frame && call.describedDepth === undefined)
    );
  }

  /**
   * The knowledge on the edge where `equal` is the jump that would take it on equality. A loop that
   * probes a large frame ends when the stack pointer equals a known address.
   */
  onEdge({ steps }: CodeBlock, known: Knowledge, equal: string): Knowledge {
    const name = `%${this.code.target.stackPointer}`;
    const comparison = steps.at(-2);
    if (
      steps.at(-1)?.mnemonic !== equal ||
      comparison?.mnemonic !== `cmp${this.code.target.suffix}`
    )
      return known;
    const names = comparison.operands.map((each) => (each.kind === "register" ? nameOf(each) : ""));
    const limit = names.includes(name)
      ? known.contents.get(names[1 - names.indexOf(name)])
      : undefined;
    if (limit?.kind !== "stack" || Number.isNaN(depthOf(limit))) return known;
    return {
      ...known,
      contents: new Map(known.contents).set(name, {
        kind: "stack",
        offset: limit.offset,
        isAbove: false,
      }),
    };
  }
}
