// Gives calls and returns the register operands that the calling convention implies.

import type { Code } from "../flow/blocks";
import type { Routine } from "../flow/routines";
import { thunkRegister } from "../flow/sequences";
import { mentionRegister, type Step } from "../instructions/step";
import { fail } from "../syntax/statements";
import { findNeeds, type Need, type Needs } from "./needs";
import { findOffers, type Offer, type Offers } from "./offers";
import { park } from "./parking";
import { RegisterSets } from "./registers";
import { type Program, summarize, type Summary } from "./summaries";

/** The output restores each callee-saved register that a function changes, so none can carry a value out of it. */
function checkCalleeSaved(
  step: Step,
  { reads, liveAfter }: Need,
  offer: Offer,
  summary: Summary,
  program: Program,
): void {
  const { code, sets, transfers } = program;
  const { routine } = summary;
  const callee = transfers.get(step)?.callee?.routine;
  if (step.flow === "jump") {
    // Without position-independent code, the linkage table does not read %ebx.
    const passed = reads & ~(code.findsOffsetTable ? 0 : sets.of("ebx"));
    const [register] = sets.list(passed & sets.of(...routine.changed));
    if (register)
      routine.stack.object(
        step.statement,
        `this tail call needs %${register}, which must be restored before it; write a call and a ret`,
      );
  } else if (callee && !code.isCompiled) {
    const isRead = liveAfter & summary.reads & ~offer.written & ~summary.offered;
    const [register] = sets.list(isRead & sets.of(...callee.changed));
    if (register && summary.isOpen) {
      fail(
        step.statement,
        `the output restores %${register} when ${step.callee} returns, so it holds no result; use %${code.target.accumulator}`,
        "unsupported",
      );
    }
  }
}

function addOperands(summary: Summary, program: Program, offers: Offers, needs: Needs): void {
  const { code, sets, effects } = program;
  const { routine, steps } = summary;
  const parkable = sets.of("rax", "ebx");
  const everWritten = steps.reduce((set, step) => set | (effects.get(step)?.writes ?? 0), 0);
  const parking = new Set<Step>();
  for (const step of steps) {
    const need = needs.get(step);
    const offer = offers.get(step)?.before;
    if (!need || !offer) continue;
    checkCalleeSaved(step, need, offer, summary, program);
    const reads = need.reads | (need.takesCount ? sets.accumulator : 0);
    const mayWait =
      code.target.word === 8
        ? need.takesCount &&
          offer.countCameIn &&
          !((need.reads | (effects.get(step)?.reads ?? 0)) & parkable)
        : reads & parkable & ~everWritten;
    if (mayWait) parking.add(step);
    const add = (set: number, role: "use" | "def"): void => {
      for (const register of sets.list(set))
        step.mentions.push(mentionRegister(code.target, register, role));
    };
    add(reads, "use");
    const mayKeep = code.isCompiled || program.transfers.get(step)?.callee !== undefined;
    const kept = mayKeep ? need.liveAfter & sets.callerSaved : 0;
    if (step.flow === "call") add(sets.results | sets.flags | kept, "def");
  }
  if (parking.size > 0 && routine.hasVariables)
    park(routine, sets.list(parkable)[0], parking, code);
}

export function addConventionOperands(routines: readonly Routine[], code: Code): void {
  const sets = new RegisterSets(code.target);
  const program = summarize(routines, code, sets);
  for (const summary of program.summaries) {
    const register = thunkRegister(summary.routine.entry, code);
    if (register) summary.liveOut = sets.of(register);
  }
  const offers = findOffers(program);
  const needs = findNeeds(program, offers);
  for (const summary of program.summaries) addOperands(summary, program, offers, needs);
}
