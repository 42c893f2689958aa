// The flat encoding of a function: what analyses and kernels read. See assembly/encoding.ts for
// the bit fields. A `...Start` array of length n + 1 delimits the items of each of n owners.

import { NONE } from "../../assembly/encoding";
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
  readonly parameters: number[];
  readonly edgeSource: number[];
  readonly edgeTarget: number[];
  readonly edgeKind: number[];
  readonly argumentStart: number[];
  readonly edgeArguments: number[];
  readonly instructionFacts: number[];
  readonly operandStart: number[];
  /** A value; for a literal, its index in `literals`. */
  readonly operandValue: number[];
  readonly operandForm: number[];
  readonly valueClass: number[];
}

/** What the numbers in the arrays stand for, and what only TypeScript reads. */
export interface Tables {
  readonly classNames: readonly string[];
  readonly constraints: readonly Constraint[];
  readonly clobberSets: readonly (readonly string[])[];
  readonly literals: readonly (bigint | string)[];
  readonly opcodes: readonly string[];
  /** Zero where the line is unknown. */
  readonly lines: readonly number[];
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
    parameters: [],
    edgeSource: [],
    edgeTarget: [],
    edgeKind: [],
    argumentStart: [0],
    edgeArguments: [],
    instructionFacts: [],
    operandStart: [0],
    operandValue: [],
    operandForm: [],
    valueClass: [],
  };
}

export function flatten(draft: Draft, tables: Tables): FlatFunction {
  const blockCount = draft.terminator.length;
  const incomingStart = new Array<number>(blockCount + 1).fill(0);
  for (const target of draft.edgeTarget) incomingStart[target]++;
  for (let block = 0; block < blockCount; block++) incomingStart[block + 1] += incomingStart[block];
  const incomingEdges = new Array<number>(draft.edgeTarget.length).fill(NONE);
  for (let edge = incomingEdges.length - 1; edge >= 0; edge--) {
    incomingEdges[--incomingStart[draft.edgeTarget[edge]]] = edge;
  }
  return { ...packSections({ ...draft, incomingStart, incomingEdges }), tables };
}
