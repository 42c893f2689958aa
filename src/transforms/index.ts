export { cloneBlocks, type CloneOptions } from "./clone";
export { removeDeadCode } from "./dead-code";
export { renameValues } from "./rename";
export { unrollLoops, type UnrollOptions } from "./unroll";
