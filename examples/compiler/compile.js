// A compiler from a small expression language to x86-64, on treealloc's public API.
//
//   node examples/compiler/compile.js examples/compiler/numbers.expr > numbers.s
//   gcc numbers.s -o numbers && ./numbers
//
// It takes --allocator NAME and --registers N.

import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { allocate, check, limitRegisters, x86_64 } from "treealloc";
import { emit, RUNTIME } from "./emit.js";
import { lower } from "./lower.js";
import { parse } from "./parse.js";

const { values: options, positionals } = parseArgs({
  options: { allocator: { type: "string" }, registers: { type: "string" } },
  allowPositionals: true,
});
const machine = options.registers ? limitRegisters(x86_64, Number(options.registers)) : x86_64;

const functions = parse(readFileSync(positionals[0] ?? 0, "utf8")).map((syntax) => {
  const fn = lower(syntax);
  const allocation = allocate(fn, machine, { allocator: options.allocator });
  check(fn, machine, allocation);
  return emit(fn, allocation);
});
process.stdout.write(RUNTIME + functions.join(""));
