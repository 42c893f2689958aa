// Containers and small algorithms that know nothing of functions or registers.
//
// Needs: nothing.
// Leaves: no state. What a call returns lives in the caller's memory, until the caller frees it.

export { findSet, uniteSets } from "./union-find";
export { IntList } from "./int-list";
export { Worklist } from "./worklist";
export { fitsLiveMatrix, fitsNextUseRows } from "./budgets";
export { identity, packIntervals, sortByKey } from "./intervals";
export { Heap } from "./heap";
export { IntervalSets } from "./interval-sets";
export { coldnessOf, HEAT_COUNT } from "./heat";
