import acrossACall from "./examples/across-a-call.ir?raw";
import gcd from "./examples/gcd.s?raw";
import matzDiamond from "./examples/matz-diamond.ir?raw";
import rongCycle from "./examples/rong-cycle.ir?raw";
import rongTrees from "./examples/rong-trees.ir?raw";
import rotation from "./examples/rotation.ir?raw";
import spillInLoop from "./examples/spill-in-loop.ir?raw";
import surveyExpression from "./examples/survey-expression.ir?raw";
import textbook from "./examples/textbook.s?raw";
import thompsonBlock from "./examples/thompson-block.ir?raw";
import thompsonSupertrace from "./examples/thompson-supertrace.ir?raw";
import type { Settings } from "./protocol";

export interface Example {
  /** Links name an example by this, so it must not change. */
  readonly id: string;
  readonly title: string;
  readonly text: string;
  /** Those under which the example makes its point. */
  readonly settings: Partial<Settings>;
}

/** By the heading under which the menu lists them. */
export const EXAMPLE_GROUPS: Readonly<Record<string, readonly Example[]>> = {
  "First steps": [
    { id: "loop", title: "A spill around a loop", text: spillInLoop, settings: { registers: 4 } },
    { id: "call", title: "Values across a call", text: acrossACall, settings: { registers: 4 } },
    { id: "rotation", title: "A cycle of moves", text: rotation, settings: { registers: 4 } },
    { id: "gcd", title: "x86 assembly", text: gcd, settings: {} },
  ],
  "From the papers": [
    {
      id: "rong-2",
      title: "Rong: kinds of tree",
      text: rongTrees,
      settings: { allocator: "tree-dominator", registers: 2 },
    },
    {
      id: "rong-4",
      title: "Rong: a ring of five",
      text: rongCycle,
      settings: { allocator: "tree-spanning", registers: 2 },
    },
    {
      id: "thompson-block",
      title: "Thompson: a basic block",
      text: thompsonBlock,
      settings: { allocator: "local-forward", registers: 3 },
    },
    {
      id: "thompson-supertrace",
      title: "Thompson: supertraces",
      text: thompsonSupertrace,
      settings: { allocator: "supertrace", registers: 4 },
    },
    {
      id: "matz",
      title: "Matz: the diamond graph",
      text: matzDiamond,
      settings: { allocator: "chaitin", registers: 2 },
    },
    {
      id: "textbook",
      title: "Textbook: DSATUR on x86",
      text: textbook,
      settings: { allocator: "dsatur", target: "i386" },
    },
    {
      id: "survey",
      title: "Keyngnaert: an expression",
      text: surveyExpression,
      settings: { registers: 2 },
    },
  ],
};

export const EXAMPLES = Object.values(EXAMPLE_GROUPS).flat();
