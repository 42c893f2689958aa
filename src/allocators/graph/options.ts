/** The parts of a graph-colouring allocator. Each allocator's name is one choice of them. */
export interface GraphOptions {
  /**
   * The order in which nodes get colours: Chaitin's `simplify` and select, maximum cardinality
   * search, DSATUR, Chow and Hennessy's `priority`, or linear scan over `intervals` with no graph.
   */
  readonly colouring: "simplify" | "mcs" | "dsatur" | "priority" | "intervals";
  /**
   * `optimistic` is aggressive, but undone where a node gets no colour, and `extended` also joins
   * a result with an input. Those two and `iterated` need `simplify`.
   */
  readonly coalescing:
    "none" | "aggressive" | "conservative" | "iterated" | "optimistic" | "extended";
  /** Whether a spill candidate is still tried for a colour. */
  readonly optimisticColouring: boolean;
  /** Prefers the colours of copy partners; `neighbours` then also those that harm no neighbour. */
  readonly bias: "none" | "copies" | "neighbours";
  /** Simplifies with three spill heuristics, and keeps the cheapest outcome. */
  readonly bestOfThree: boolean;
  /** An unspillable node with no colour takes one from its cheapest neighbours. */
  readonly tryHard: boolean;
  /** A spilled node takes a colour from neighbours that are cheaper to spill. */
  readonly recolourSpills: boolean;
  /**
   * What a node with no colour gives up: its register `everywhere`, after the `deaths` of others,
   * in its interference `regions`, or in the `blocks` that live-range splitting leaves over.
   */
  readonly spilling: "everywhere" | "deaths" | "regions" | "blocks";
  /** Before spilling a web, tries to split it around others, or another around it. */
  readonly splitWebs: boolean;
  /** Repeats cheap instructions in place of reloads: those with no inputs, or any with live ones. */
  readonly rematerialization: "none" | "constants" | "expressions";
  /** Stores a spilled value only where a load may follow, and not after each definition. */
  readonly removeDeadStores: boolean;
  /** Slots are shared by `extents`, by `colouring` their graph, or by `coalescing` it first. */
  readonly slots: "extents" | "colouring" | "coalescing";
  /** Between rounds, rebuilds only the part of the graph that spilling changed. */
  readonly incremental: boolean;
}
