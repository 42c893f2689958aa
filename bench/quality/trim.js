// A run enters a fraction of its program's functions, and the others add nothing to its counts.
// Without their bodies there is that much less to allocate and to assemble for each measurement.
// LLVM compiles one function at a time, so the code of those that stay is unchanged.

import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { buildWithLlvm, cached, digestOf } from "../../test/support/llvm.js";
import { count } from "../counting.js";

const DEFINITION = /^(define [^@\n]*@([\w.$]+)\(.*\{\n)[^]*?^\}$/gm;
const TRAP = "declare void @llvm.trap()";

/** The IR with a trap for the body of each function that LLVM's own build does not run. */
export function trimToRun(ir, args) {
  const name = `${basename(ir, ".ll")}-run-${digestOf(JSON.stringify(args))}.ll`;
  return cached(name, async (path) => {
    const { functions } = await count(await buildWithLlvm(ir, "own"), args);
    const text = readFileSync(ir, "utf8");
    // A private function has no symbol to be counted under, and data may name a function's labels.
    const stays = (header, symbol) =>
      Object.hasOwn(functions, symbol) ||
      symbol === "main" ||
      header.startsWith("define private ") ||
      text.includes(`blockaddress(@${symbol},`);
    const trimmed = text.replace(DEFINITION, (whole, header, symbol) =>
      stays(header, symbol) ? whole : `${header}  call void @llvm.trap()\n  unreachable\n}`,
    );
    writeFileSync(path, text.includes(TRAP) ? trimmed : `${trimmed}\n${TRAP}\n`);
  });
}
