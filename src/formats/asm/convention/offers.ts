// Assembly does not say which registers a call or a return reads. This finds those that it could
// mean to: the ones that hold something, on some path to it.

import type { CodeBlock } from "../flow/blocks";
import { END_OF_CODE, type Step } from "../instructions/step";
import { settle } from "../settle";
import type { Effect } from "./registers";
import { type Program, sizeOf, type Summary } from "./summaries";

export interface Offer {
  /** The argument registers that came in, were written, or hold the result of the last call. */
  readonly arguments: number;
  /** The registers that the function or its callees have written, and no call has destroyed since. */
  readonly written: number;
  /**
   * Whether `%al` came in or was written on every path. A variadic callee needs it on all of them,
   * so a call that only some paths give it has no such callee.
   */
  readonly hasCount: boolean;
  /** Whether on some path it is still the one that came in. */
  readonly countCameIn: boolean;
}

/** Before each step that passes control or registers to other code, and after it. */
export type Offers = Map<Step, { readonly before: Offer; readonly after: Offer }>;

export function isSystemCall({ mnemonic }: Step): boolean {
  return mnemonic === "syscall" || mnemonic === "int";
}

/** A fragment and `main` have no unknown caller who might pass or expect more than they name. */
export function hasUnknownType({ isOpen, routine: { entry } }: Summary): boolean {
  return isOpen && entry.label !== undefined && entry.label.name !== "main";
}

function onEntry(summary: Summary, { sets }: Program): Offer {
  const { isOpen, routine, offered, getsCount } = summary;
  const isUnknown = hasUnknownType(summary);
  const typical = routine.entry.label
    ? sets.of("rdi", "rsi", "rdx")
    : sets.arguments & ~sets.of("r10");
  const incoming = isUnknown ? sets.arguments : isOpen ? typical : 0;
  return {
    arguments: incoming | offered,
    written: 0,
    hasCount: isUnknown || getsCount,
    countCameIn: true,
  };
}

function advance(offer: Offer, step: Step, { sets, effects, transfers, code }: Program): Offer {
  const transfer = step.mnemonic === END_OF_CODE ? undefined : transfers.get(step);
  if (transfer) {
    const { callee, goesOut } = transfer;
    const kept = goesOut || !callee ? sets.calleeSaved : ~callee.destroys;
    const left = (goesOut ? sets.results : 0) | (callee?.writes ?? 0);
    return {
      arguments: (offer.arguments & kept) | (left & sets.results & sets.arguments),
      written: (offer.written & kept) | left,
      hasCount: offer.hasCount && (kept & sets.accumulator) !== 0,
      countCameIn: offer.countCameIn && (kept & sets.accumulator) !== 0,
    };
  }
  const { reads, writes, writesNamed } = effects.get(step) as Effect;
  // i386 has no such arguments, except under gcc's regparm and for a static chain. They show as
  // values that nothing else reads.
  const spare = code.target.word === 4 ? sets.of("eax", "ecx", "edx") : 0;
  if ((writes | (reads & spare)) === 0) return offer;
  const unread = step.mnemonic.startsWith("pop") ? 0 : writesNamed & spare;
  return {
    arguments: (offer.arguments & ~((reads | writes) & spare)) | (writes & sets.arguments) | unread,
    written: offer.written | writes,
    hasCount: offer.hasCount || (writes & sets.accumulator) !== 0,
    countCameIn: offer.countCameIn && (writes & sets.accumulator) === 0,
  };
}

/** Gives the callees that are offered more than before. */
function follow(summary: Summary, program: Program, offers: Offers): Summary[] {
  const [start] = summary.routine.blocks;
  const atStart = new Map<CodeBlock, Offer>([[start, onEntry(summary, program)]]);
  const sites = new Set<Step>();
  settle([start], (block) => {
    let offer = atStart.get(block) as Offer;
    for (const step of block.steps) {
      const after = advance(offer, step, program);
      if (program.transfers.has(step)) sites.add(step);
      if (sites.has(step) || step.flow === "return" || isSystemCall(step))
        offers.set(step, { before: offer, after });
      // A jump that may or may not leave changes nothing on the way to its labels.
      if (step.flow !== "jump") offer = after;
    }
    return block.successors.filter((successor) => {
      const known = atStart.get(successor);
      const met = {
        arguments: offer.arguments | (known?.arguments ?? 0),
        written: offer.written | (known?.written ?? 0),
        hasCount: offer.hasCount && (known?.hasCount ?? true),
        countCameIn: offer.countCameIn || (known?.countCameIn ?? false),
      };
      atStart.set(successor, met);
      return (Object.keys(met) as (keyof Offer)[]).some((key) => met[key] !== known?.[key]);
    });
  });
  return [...sites].flatMap((step) => {
    const callee = program.transfers.get(step)?.callee;
    const offer = offers.get(step)?.before as Offer;
    const passed = offer.arguments & program.sets.arguments;
    if (!callee || ((passed & ~callee.offered) === 0 && (callee.getsCount || !offer.hasCount)))
      return [];
    callee.offered |= passed;
    callee.getsCount ||= offer.hasCount;
    return [callee];
  });
}

export function findOffers(program: Program): Offers {
  const offers: Offers = new Map();
  // Callers tend to come after their callees.
  settle(program.summaries.toReversed(), (summary) => follow(summary, program, offers), sizeOf);
  return offers;
}
