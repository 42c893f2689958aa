import type { Job } from "../backend/job";
import type { GraphStatistics } from "../ir/allocation";

/** An allocator at work on one function. */
export interface Placer {
  /** Places the bank whose liveness was just solved, and leaves the placement in the backend. */
  placeBank(): void;
  readonly graph?: GraphStatistics;
}

export interface Allocator {
  /** Whether it can keep the parts of a pair or a quad in adjacent registers. */
  readonly placesTuples: boolean;
  /** Whether it is shown the values that copies, ties and arguments link as one, where they can be. */
  readonly joinsValues?: boolean;
  /** Values from `firstPrivateValue` on must share their slots with nothing. */
  begin(job: Job, firstPrivateValue: number): Placer;
}
