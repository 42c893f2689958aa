export { parseAssembly } from "./asm/read";
export { parseGraph } from "./dimacs";
export type { Document, ParsedFile, ParsedFunction } from "./document";
export { printIr } from "./ir/print";
export { parseIr } from "./ir/read";
export { parseMir } from "./mir/read";
