// What the page asks of the worker, and what comes back.

import type { AllocatorName } from "../src/allocators/presets";
import type { FormatName } from "../src/formats/detect";
import type { BackendName } from "../src/ir/allocation";
import type { GraphName } from "../src/report/dot";

export interface Settings {
  readonly allocator: AllocatorName;
  /** Without it, the machine is the one that the text names or implies. */
  readonly target?: string;
  readonly registers?: number;
  /** Without it, or if the text has none of this name, the first function is shown. */
  readonly function?: string;
  /** The first instruction that the pictures show. */
  readonly from: number;
}

export interface Source {
  readonly text: string;
  readonly settings: Settings;
}

export type SourceRequest =
  | (Source & { readonly kind: "pictures" | "comparison" | "output" })
  | (Source & { readonly kind: "download"; readonly what: GraphName | "allocated" });

export type Request =
  | SourceRequest
  | { readonly kind: "subjects" }
  | {
      readonly kind: "benchmark";
      readonly sizes: number[];
      readonly subjects?: string[];
      readonly timeMs: number;
    };

/** Lets the editor mark values too: their numbers by name, and the lines of their function. */
export interface ValueNames {
  readonly prefix: "%" | "";
  readonly numbers: ReadonlyMap<string, number>;
  readonly firstLine: number;
  readonly lastLine: number;
}

export interface Outline {
  readonly format: FormatName;
  readonly functions: readonly string[];
  readonly function: string;
}

export interface Outcome {
  readonly summary: string;
  readonly machine: string;
  readonly backend: BackendName;
  readonly isProved: boolean;
}

export interface Span {
  readonly first: number;
  readonly end: number;
  readonly total: number;
}

export interface Failure {
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
}

/** Any number of these answer one request, and `done` is the last. */
export type Reply =
  | ({ readonly kind: "outline" } & Outline)
  | ({ readonly kind: "outcome" } & Outcome)
  /** Markup from src/report/, in which all of the user's text is escaped. */
  | { readonly kind: "view"; readonly html: string }
  | { readonly kind: "window"; readonly span: Span; readonly names: ValueNames }
  | { readonly kind: "subjects"; readonly names: readonly string[] }
  | { readonly kind: "file"; readonly name: string; readonly text: string }
  | ({ readonly kind: "failure" } & Failure)
  | { readonly kind: "done" };
