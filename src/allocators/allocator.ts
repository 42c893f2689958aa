import type { Job } from "../backend/job";
import type { BoundBank } from "../ir/bind";

/**
 * An allocator prepares for a function, and then places one bank at a time, after that bank's
 * liveness is solved. It leaves the placement in the backend, for the rewriter.
 */
export type Allocator = (job: Job) => (bank: BoundBank) => void;
