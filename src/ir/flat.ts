// The flat encoding of a function: what analyses and kernels read. See assembly/encoding.ts for
// the bit fields. A `...Start` array of length n + 1 delimits the items of each of n owners.

import { IntLog } from "../support/int-log";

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

type Section = keyof Draft | "incomingStart" | "incomingEdges";
export type FlatFunction = Readonly<Record<Section | "words", Int32Array>> & {
  readonly tables: Tables;
};

export function emptyDraft(): Draft {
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

const SECTIONS = [...Object.keys(emptyDraft()), "incomingStart", "incomingEdges"] as Section[];

/**
 * Packs the arrays into `words`, each behind a word that holds its length. That is the layout of an
 * array in Wasm memory, so the kernels use the sections where they lie after a single copy.
 */
export function packSections(
  sections: Record<Section, ArrayLike<number> | IntLog>,
  tables: Tables,
): FlatFunction {
  const words = new Int32Array(SECTIONS.reduce((sum, name) => sum + 1 + sections[name].length, 0));
  let offset = 0;
  function add(section: ArrayLike<number> | IntLog): Int32Array {
    words[offset++] = section.length;
    if (section instanceof IntLog) section.copyTo(words, offset);
    else words.set(section, offset);
    return words.subarray(offset, (offset += section.length));
  }
  // This is the order in which assembly/model/function.ts reads them. A literal gives all functions one shape in V8.
  return {
    firstInstruction: add(sections.firstInstruction),
    terminator: add(sections.terminator),
    firstEdge: add(sections.firstEdge),
    edgeEnd: add(sections.edgeEnd),
    parameterStart: add(sections.parameterStart),
    parameters: add(sections.parameters),
    edgeSource: add(sections.edgeSource),
    edgeTarget: add(sections.edgeTarget),
    edgeKind: add(sections.edgeKind),
    argumentStart: add(sections.argumentStart),
    edgeArguments: add(sections.edgeArguments),
    instructionFacts: add(sections.instructionFacts),
    operandStart: add(sections.operandStart),
    operandValue: add(sections.operandValue),
    operandForm: add(sections.operandForm),
    valueClass: add(sections.valueClass),
    incomingStart: add(sections.incomingStart),
    incomingEdges: add(sections.incomingEdges),
    words,
    tables,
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
  return packSections({ ...draft, incomingStart, incomingEdges }, tables);
}
