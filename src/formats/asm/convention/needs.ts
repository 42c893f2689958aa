// Liveness of registers across the functions of a file: what each call and return has to be given.

import type { CodeBlock } from "../flow/blocks";
import { startsThreadLocal } from "../flow/sequences";
import { END_OF_CODE, type Step } from "../instructions/step";
import { settle } from "../settle";
import { hasUnknownType, isSystemCall, type Offer, type Offers } from "./offers";
import type { Effect } from "./registers";
import { type Program, sizeOf, type Summary } from "./summaries";

export interface Need {
  /** The registers that it reads beside its operands. */
  readonly reads: number;
  /** Whether it is given `%al` as well. */
  readonly takesCount: boolean;
  readonly liveAfter: number;
}

/** For each step that has an offer. */
export type Needs = Map<Step, Need>;

class Solver {
  readonly needs: Needs = new Map();
  private affected = new Set<Summary>();

  constructor(
    private readonly program: Program,
    private readonly offers: Offers,
  ) {}

  /** Gives the functions that have to be solved again. */
  solve(summary: Summary): Set<Summary> {
    const { blocks } = summary.routine;
    const liveIn = new Map<CodeBlock, number>();
    this.affected = new Set();
    settle(blocks.toReversed(), (block) => {
      const liveOut = block.successors.reduce((live, each) => live | (liveIn.get(each) ?? 0), 0);
      const live = this.walk(block, liveOut, summary);
      if (live === (liveIn.get(block) ?? 0)) return [];
      liveIn.set(block, live);
      return block.predecessors;
    });
    const live = liveIn.get(blocks[0]) ?? 0;
    if (live & ~summary.liveIn) for (const caller of summary.callers) this.affected.add(caller);
    summary.liveIn |= live;
    return this.affected;
  }

  private walk({ steps }: CodeBlock, liveOut: number, summary: Summary): number {
    const { effects, transfers, sets } = this.program;
    let live = liveOut;
    // Apart, so that `sete %al; movzbl %al, x` does not need the caller's `%rax`.
    let liveBytes = 0;
    for (let index = steps.length - 1; index >= 0; index--) {
      const step = steps[index];
      const { reads, kills, readsByte, writesByte } = effects.get(step) as Effect;
      const offer = this.offers.get(step);
      live &= ~kills;
      liveBytes &= ~(kills | writesByte);
      if (offer) {
        const need = this.needOf(step, offer, live | liveBytes, summary, steps[index - 1]);
        this.needs.set(step, need);
        const kept = step.flow === "call" && transfers.has(step) ? sets.calleeSaved : -1;
        live = (live & kept) | need.reads;
        liveBytes &= kept;
      }
      if (!step.saves) live |= reads & ~readsByte;
      liveBytes |= readsByte;
    }
    return live | liveBytes;
  }

  /** A result may also have come in as an argument, and stayed where it was. */
  private returned({ arguments: held, written }: Offer, summary: Summary): number {
    const { sets } = this.program;
    const isTyped = summary.routine.entry.label?.name === "main";
    const possible = isTyped ? sets.accumulator : sets.results;
    // `%rdx` holds the second half of a result, whose first is in `%rax`.
    const passing = written & sets.accumulator ? held : held & ~sets.of("rdx");
    return (possible & (written | (hasUnknownType(summary) ? passing : 0))) | summary.liveOut;
  }

  private needOf(
    step: Step,
    { before, after }: { before: Offer; after: Offer },
    live: number,
    summary: Summary,
    previous?: Step,
  ): Need {
    const { sets, transfers, code } = this.program;
    const transfer = transfers.get(step);
    if (isSystemCall(step)) {
      const passed =
        step.mnemonic === "int"
          ? sets.of(
              "ebx",
              "ecx",
              "edx",
              "esi",
              "edi",
              "ebp",
              "rbx",
              "rcx",
              "rdx",
              "rsi",
              "rdi",
              "rbp",
            )
          : sets.of("rdi", "rsi", "rdx", "r10", "r8", "r9");
      return {
        reads: passed & (before.arguments | before.written),
        takesCount: false,
        liveAfter: live,
      };
    }
    const liveAfter = step.flow === "call" ? live : live | this.returned(after, summary);
    if (!transfer) return { reads: liveAfter, takesCount: false, liveAfter };

    const { callee, goesOut } = transfer;
    let reads = step.mnemonic === END_OF_CODE ? liveAfter : 0;
    if (goesOut || code.exported.has(callee?.routine.entry.label?.name ?? ""))
      reads |= before.arguments;
    // The entries of i386's procedure linkage table find the global offset table in %ebx.
    if (/@plt$/i.test(step.callee ?? "")) reads |= sets.of("ebx");
    // A compiler reads a register after a call only if the callee's convention keeps it.
    if (!callee && code.isCompiled) reads |= live & sets.callerSaved & ~sets.results & ~sets.flags;
    if (callee) {
      reads |= callee.liveIn & (callee.reads | before.arguments | liveAfter | sets.calleeSaved);
      this.requireOf(callee, liveAfter);
    }
    const isThreadLocal = previous?.isGlued && startsThreadLocal(previous);
    const takesCount =
      code.target.word === 8 &&
      before.hasCount &&
      (goesOut || !!callee?.callsOut) &&
      !isThreadLocal;
    // A count that came in waits in a variable, so it need not stay in its register.
    if (takesCount && !before.countCameIn) reads |= sets.accumulator;
    return { reads, takesCount, liveAfter };
  }

  private requireOf(callee: Summary, live: number): void {
    const { sets, code } = this.program;
    const keepsRegisters = code.isCompiled || !callee.routine.hasVariables;
    const promised = keepsRegisters
      ? sets.callerSaved
      : callee.writes | (sets.results & ~sets.accumulator);
    if (live & promised & ~callee.liveOut) this.affected.add(callee);
    callee.liveOut |= live & promised;
  }
}

export function findNeeds(program: Program, offers: Offers): Needs {
  const solver = new Solver(program, offers);
  settle(program.summaries, (summary) => solver.solve(summary), sizeOf);
  return solver.needs;
}
