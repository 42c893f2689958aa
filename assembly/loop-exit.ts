import { Ints } from "kernel-platform";
import { NONE } from "./encoding";

/** Whether an edge leaves its source's innermost loop. It guides costs, never correctness. */
export function leavesLoop(header: Ints, depth: Ints, source: i32, target: i32): bool {
  if (header[source] == NONE || header[source] == header[target]) return false;
  return depth[target] <= depth[source];
}
