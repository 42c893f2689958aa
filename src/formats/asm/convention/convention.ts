// Gives calls and returns the register operands that the calling convention implies.

import { FreshNames } from "../../../support/fresh-names";
import type { Code } from "../flow/blocks";
import { type Routine, stepsOf } from "../flow/routines";
import { thunkRegister } from "../flow/sequences";
import { decodeInstruction } from "../instructions/decode";
import { isVariable, mentionRegister, type Step } from "../instructions/step";
import { fail, type Statement } from "../syntax/statements";
import { findNeeds, type Need, type Needs } from "./needs";
import { findOffers, type Offer, type Offers } from "./offers";
import { RegisterSets } from "./registers";
import { type Program, summarize, type Summary } from "./summaries";

/**
 * Keeps a register that came in, and that only calls may want, in a variable until then. Held in
 * place, it would take a register that the function's own variables may not be able to spare.
 */
function park(routine: Routine, register: string, calls: ReadonlySet<Step>, code: Code): void {
  const taken = stepsOf(routine).flatMap(({ mentions }) =>
    mentions.filter(isVariable).map(({ name }) => name),
  );
  const name = new FreshNames([...taken, ...code.dataSymbols]).take(`saved_${register}`);
  const move = (at: Statement, rest: string): Step =>
    decodeInstruction({ ...at, rest }, "", `mov${code.target.suffix}`, rest, code);
  for (const block of routine.blocks) {
    block.steps = block.steps.flatMap((step, index) => {
      const isAlone = calls.has(step) && !block.steps[index - 1]?.isGlued;
      return isAlone ? [move(step.statement, `${name}, %${register}`), step] : [step];
    });
  }
  const [{ steps }] = routine.blocks;
  steps.unshift(move(steps[0].statement, `%${register}, ${name}`));
}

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
  const { routine } = summary;
  const steps = stepsOf(routine);
  const parkable = sets.of("rax", "ebx");
  const everWritten = steps.reduce((set, step) => set | (effects.get(step)?.writes ?? 0), 0);
  const parking = new Set<Step>();
  for (const step of steps) {
    const need = needs.get(step);
    const offer = offers.get(step)?.before;
    if (!need || !offer) continue;
    checkCalleeSaved(step, need, offer, summary, program);
    const reads = need.reads | (need.takesCount ? sets.accumulator : 0);
    const isAsItCame =
      code.target.word === 8
        ? need.takesCount && !(offer.written & parkable)
        : reads & parkable & ~everWritten;
    if (isAsItCame) parking.add(step);
    const add = (set: number, role: "use" | "def"): void => {
      for (const register of sets.list(set))
        step.mentions.push(mentionRegister(code.target, register, role));
    };
    add(reads, "use");
    const isLocal = program.transfers.get(step)?.callee !== undefined;
    if (step.flow === "call")
      add(sets.results | sets.flags | (isLocal ? need.liveAfter & sets.callerSaved : 0), "def");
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
