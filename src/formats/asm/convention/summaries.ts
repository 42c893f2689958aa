// What each function of the file does to registers, together with all that it calls. Compilers pass
// arguments to a function of their own file in any registers, and keep values across the call in
// those that it leaves alone, so such a call is modelled by the callee's code and not by the ABI.

import { blockNamedBy, type Code, type CodeBlock } from "../flow/blocks";
import { type Routine, stepsOf } from "../flow/routines";
import { END_OF_CODE, type Step } from "../instructions/step";
import { settle } from "../settle";
import type { Effect, RegisterSets } from "./registers";

export interface Summary {
  readonly routine: Routine;
  readonly steps: readonly Step[];
  /** Whether code that we cannot see may call it. */
  isOpen: boolean;
  readonly callers: Set<Summary>;
  /** Whether it comes to call code that we cannot see. */
  callsOut: boolean;
  reads: number;
  /** The caller-saved registers in which it may leave something of use, and those that it may change. */
  writes: number;
  destroys: number;

  /** Filled in by offers.ts: what its callers may have put in argument registers, and if that includes `%al`. */
  offered: number;
  getsCount: boolean;
  /** Filled in by needs.ts: the registers that it needs on entry, and those that its callers need afterwards. */
  liveIn: number;
  liveOut: number;
}

/** A call or a tail call. */
export interface Transfer {
  /** The function of this file that it goes to, if any. */
  readonly callee?: Summary;
  /** Whether it may go to other code, if only because the linker can put that in the callee's place. */
  readonly goesOut: boolean;
}

export interface Program {
  readonly code: Code;
  readonly sets: RegisterSets;
  readonly summaries: readonly Summary[];
  readonly transfers: ReadonlyMap<Step, Transfer>;
  readonly effects: ReadonlyMap<Step, Effect>;
}

export function sizeOf({ steps }: Summary): number {
  return steps.length;
}

export function summarize(routines: readonly Routine[], code: Code, sets: RegisterSets): Program {
  const byEntry = new Map<CodeBlock | undefined, Summary>();
  for (const routine of routines) {
    const name = routine.entry.label?.name ?? "";
    const isOpen = code.exported.has(name) || code.addressTaken.has(name) || !code.called.has(name);
    // The variables of a hand-written function may have any caller-saved register, as the ABI allows.
    const destroys = routine.hasVariables && !code.isCompiled ? sets.callerSaved : 0;
    const nothing = {
      callsOut: false,
      reads: 0,
      writes: 0,
      offered: 0,
      getsCount: false,
      liveIn: 0,
      liveOut: 0,
    };
    byEntry.set(routine.entry, {
      routine,
      steps: stepsOf(routine),
      isOpen,
      callers: new Set(),
      destroys,
      ...nothing,
    });
  }
  const summaries = [...byEntry.values()];
  const transfers = new Map<Step, Transfer>();
  const effects = new Map<Step, Effect>();
  for (const summary of summaries) {
    for (const step of summary.steps) {
      const effect = sets.effectOf(step);
      effects.set(step, effect);
      summary.reads |= step.saves ? 0 : effect.reads;
      summary.writes |= effect.writes & sets.callerSaved;
      if (step.flow !== "call" && !step.leaves) continue;
      const block = step.mnemonic === END_OF_CODE ? undefined : blockNamedBy(step, code);
      const callee = byEntry.get(block);
      const goesOut =
        !callee || code.weak.has(block?.label?.name ?? "") || step.callee?.includes("@") === true;
      transfers.set(step, { callee, goesOut });
      callee?.callers.add(summary);
      summary.callsOut ||= goesOut;
    }
    if (summary.callsOut) summary.writes |= sets.results;
    summary.destroys |= summary.callsOut ? sets.callerSaved : summary.writes;
  }
  settle(summaries, ({ callers, callsOut, reads, writes, destroys }) =>
    [...callers].filter((caller) => {
      const isNews =
        (callsOut && !caller.callsOut) ||
        (reads & ~caller.reads) | (writes & ~caller.writes) | (destroys & ~caller.destroys);
      caller.callsOut ||= callsOut;
      caller.reads |= reads;
      caller.writes |= writes;
      caller.destroys |= destroys;
      return isNews;
    }),
  );
  return { code, sets, summaries, transfers, effects };
}
