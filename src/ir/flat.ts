// The flat encoding of a function: what analyses and kernels read. See assembly/encoding.ts for
// the bit fields. A `...Start` array of length n + 1 delimits the items of each of n owners.

import { IntLog } from "../support/int-log";
import { packSections } from "../support/sections";

/** The register choices of an operand, by name. A physical operand is `fixed` to its register. */
export interface Constraint {
  /** Equal constraints have the same key, in any function. */
  readonly key: string;
  readonly fixed?: string;
  readonly class?: string;
  readonly view?: string;
  readonly physical?: boolean;
  readonly part?: number;
  readonly followsPrevious?: boolean;
}

/** The arrays that the builder fills. */
export interface Draft {
  readonly firstInstruction: number[];
  readonly terminator: number[];
  readonly firstEdge: number[];
  readonly edgeEnd: number[];
  readonly parameterStart: number[];
  readonly parameters: IntLog;
  readonly edgeSource: IntLog;
  readonly edgeTarget: number[];
  readonly edgeKind: IntLog;
  readonly argumentStart: IntLog;
  readonly edgeArguments: IntLog;
  readonly instructionFacts: IntLog;
  readonly operandStart: IntLog;
  /** A value; for a literal, its index in `literals`. */
  readonly operandValue: IntLog;
  readonly operandForm: IntLog;
  readonly valueClass: IntLog;
}

/** What the numbers in the arrays stand for, and what only TypeScript reads. */
export interface Tables {
  readonly classNames: readonly string[];
  readonly constraints: readonly Constraint[];
  readonly clobberSets: readonly (readonly string[])[];
  readonly literals: readonly (bigint | string)[];
  readonly opcodes: readonly string[];
  /** By instruction: its index in `opcodes`. */
  readonly instructionOpcode: Int32Array;
  // These three have only what was given, and may end early.
  readonly lines: readonly (number | undefined)[];
  readonly valueNames: readonly (string | undefined)[];
  readonly blockNames: readonly (string | undefined)[];
  /** NONE where no weight was given. */
  readonly edgeWeights: Float64Array;
  /** Whether something is left for `isolate` to do. */
  readonly needsIsolation: boolean;
  readonly namesParts: boolean;
}

type Section = keyof Draft | "incomingStart" | "incomingEdges" | "words";
export type FlatFunction = Readonly<Record<Section, Int32Array>> & { readonly tables: Tables };

export function emptyDraft(): Draft {
  // The order of these fields is the order in which assembly/function.ts reads the sections.
  return {
    firstInstruction: [],
    terminator: [],
    firstEdge: [],
    edgeEnd: [],
    parameterStart: [0],
    parameters: new IntLog(),
    edgeSource: new IntLog(),
    edgeTarget: [],
    edgeKind: new IntLog(),
    argumentStart: new IntLog(0),
    edgeArguments: new IntLog(),
    instructionFacts: new IntLog(),
    operandStart: new IntLog(0),
    operandValue: new IntLog(),
    operandForm: new IntLog(),
    valueClass: new IntLog(),
  };
}

export function flatten(draft: Draft, tables: Tables): FlatFunction {
  const blockCount = draft.terminator.length;
  const incomingStart = new Int32Array(blockCount + 1);
  for (const target of draft.edgeTarget) incomingStart[target]++;
  for (let block = 0; block < blockCount; block++) incomingStart[block + 1] += incomingStart[block];
  const incomingEdges = new Int32Array(draft.edgeTarget.length);
  for (let edge = incomingEdges.length - 1; edge >= 0; edge--) {
    incomingEdges[--incomingStart[draft.edgeTarget[edge]]] = edge;
  }
  return { ...packSections({ ...draft, incomingStart, incomingEdges }), tables };
}
