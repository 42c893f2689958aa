export { parseGraph } from "./dimacs";
export { parseAssembly } from "./asm/read";
export type { Document, ParsedFunction } from "./document";
export { printIr } from "./ir/print";
export { parseIr } from "./ir/read";
export { parseMir } from "./mir/read";
