// Assembly does not say which registers a call or a return reads. A call is taken to read each
// argument register that holds something on every path to it, and a return each result register
// that was written on some path.

import { type CodeBlock, END_OF_CODE, type Step } from "./blocks";
import { mentionRegister } from "./decode";
import { FLAGS, type Target } from "./target";

/** Sets of registers, as bits. */
interface Filled {
  readonly arguments: number;
  readonly results: number;
}

/** The end of the code counts as a return, and as a tail call too if another function follows. */
export function addConventionOperands(
  blocks: readonly CodeBlock[],
  target: Target,
  runsIntoFunction: boolean,
): void {
  const registers = [...new Set([...target.arguments, ...target.results])];
  const bitOf = new Map(registers.map((register, index) => [`%${register}`, 1 << index]));
  const setOf = (names: readonly string[]): number =>
    names.reduce((set, name) => set | (bitOf.get(`%${name}`) ?? 0), 0);
  // On x86-64, al tells a variadic function how many vector registers hold arguments.
  const passable = target.word === 8 ? setOf([...target.arguments, target.accumulator]) : 0;
  const returnable = setOf(target.results);
  const afterCall = { arguments: setOf(["xmm0"]), results: setOf([target.accumulator, "xmm0"]) };

  function advance(filled: Filled, { mnemonic, mentions }: Step): Filled {
    if (mnemonic === "call") return afterCall;
    let written = 0;
    for (const { name, role } of mentions) if (role !== "use") written |= bitOf.get(name) ?? 0;
    if (written === 0) return filled;
    return { arguments: filled.arguments | written, results: filled.results | written };
  }

  // A function may hand its first vector argument back untouched.
  const onEntry = {
    arguments: setOf(target.arguments),
    results: setOf(target.arguments) & setOf(["xmm0"]),
  };
  const atStart = new Map<CodeBlock, Filled>([[blocks[0], onEntry]]);
  const pending = [blocks[0]];
  for (let block = pending.pop(); block; block = pending.pop()) {
    const filled = block.steps.reduce(advance, atStart.get(block) as Filled);
    for (const successor of block.successors) {
      const known = atStart.get(successor);
      const met = {
        arguments: filled.arguments & (known?.arguments ?? -1),
        results: filled.results | (known?.results ?? 0),
      };
      if (met.arguments === known?.arguments && met.results === known.results) continue;
      atStart.set(successor, met);
      pending.push(successor);
    }
  }

  for (const block of blocks) {
    let filled = atStart.get(block) as Filled;
    for (const step of block.steps) {
      const { mnemonic, mentions } = step;
      const isTailCall = mnemonic === "jmp" && block.successors.length === 0;
      const passes =
        mnemonic === "call" || isTailCall || (mnemonic === END_OF_CODE && runsIntoFunction);
      const returns = mnemonic === "ret" || mnemonic === END_OF_CODE;
      const read =
        (passes ? filled.arguments & passable : 0) | (returns ? filled.results & returnable : 0);
      filled = advance(filled, step);
      registers.forEach((register, index) => {
        if ((read >> index) & 1) mentions.push(mentionRegister(target, register, "use"));
      });
      if (mnemonic !== "call") continue;
      for (const register of [...target.results, FLAGS])
        mentions.push(mentionRegister(target, register, "def"));
    }
  }
}
