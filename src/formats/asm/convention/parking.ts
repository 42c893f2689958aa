// `%al` on x86-64 and `%ebx` on i386 may come in, and be wanted by a later call. Held in place until
// then, they would take a register that the function's own variables may not be able to spare.
// So they wait in a variable, which the allocator can leave where it is or spill.

import { FreshNames } from "../../../support/fresh-names";
import type { Code, CodeBlock } from "../flow/blocks";
import { type Routine, stepsOf } from "../flow/routines";
import { decodeInstruction } from "../instructions/decode";
import { isVariable, type Step } from "../instructions/step";

/** The steps whose writes to a register reach one of the calls. */
function findWriters({ blocks }: Routine, name: string, calls: ReadonlySet<Step>): Set<Step> {
  const writers = new Set<Step>();
  const liveOut = new Set<CodeBlock>();
  const pending = [...blocks];
  for (let block = pending.pop(); block; block = pending.pop()) {
    let isLive = liveOut.has(block);
    for (const step of block.steps.toReversed()) {
      const writes = step.mentions.some(
        (each) => each.name === name && each.role !== "use" && !step.flow,
      );
      if (isLive && writes) writers.add(step);
      isLive = calls.has(step) || (isLive && !writes);
    }
    for (const predecessor of isLive ? block.predecessors : []) {
      if (!liveOut.has(predecessor)) pending.push(predecessor);
      liveOut.add(predecessor);
    }
  }
  return writers;
}

/** Where a path to one of the calls writes the register, only its low byte is passed on. */
export function park(
  routine: Routine,
  register: string,
  calls: ReadonlySet<Step>,
  code: Code,
): void {
  const taken = stepsOf(routine).flatMap(({ mentions }) =>
    mentions.filter(isVariable).map(({ name }) => name),
  );
  const name = new FreshNames([...taken, ...code.dataSymbols]).take(`saved_${register}`);
  const writers = findWriters(routine, `%${register}`, calls);
  const move = ({ statement }: Step, rest: string, mnemonic = `mov${code.target.suffix}`): Step =>
    decodeInstruction({ ...statement, rest }, "", mnemonic, rest, code);
  for (const block of routine.blocks) {
    block.steps = block.steps.flatMap((step, index) => {
      if (writers.has(step)) return [step, move(step, `%al, ${name}`, "movzbl")];
      const isAlone = calls.has(step) && !block.steps[index - 1]?.isGlued;
      return isAlone ? [move(step, `${name}, %${register}`), step] : [step];
    });
  }
  const [{ steps }] = routine.blocks;
  steps.unshift(move(steps[0], `%${register}, ${name}`));
}
