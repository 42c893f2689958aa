// How the time and memory of allocating, and the time of checking, grow on the large shapes, and what
// small functions cost. Each size of each shape has a process of its own.
//
//   npm run scale -- [--size 1000000] [--shapes typical,chain] [--allocator tree] [--command-line]

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { SHAPES } from "../test/support/shapes.js";
import { execute, inTemporaryFolder } from "../test/support/tools.js";
import { markdownTable } from "./workloads.js";

const PROBE = fileURLToPath(new URL("scale-probe.js", import.meta.url));
const { values: options } = parseArgs({
  options: {
    size: { type: "string", default: "1000000" },
    shapes: { type: "string", default: Object.keys(SHAPES).join() },
    allocator: { type: "string", default: "tree" },
    "command-line": { type: "boolean" },
  },
});

async function probe(...args) {
  const { stdout } = await execute(process.execPath, ["--expose-gc", PROBE, ...args.map(String)]);
  return JSON.parse(stdout);
}

async function throughCommandLine(shape, size) {
  const [api, { printIr }] = await Promise.all([
    import("../build/index.js"),
    import("../build/formats.js"),
  ]);
  const { fn, machine } = SHAPES[shape](api, size);
  return inTemporaryFolder(async (folder) => {
    const file = join(folder, "large.ir");
    writeFileSync(file, printIr([{ fn }], machine));
    const { ms, megabytes } = await probe(
      "command",
      file,
      join(folder, "out.ir"),
      options.allocator,
    );
    return [`${(ms / 1000).toFixed(1)} s, ${megabytes} MB`];
  });
}

const size = Number(options.size);
const rows = [
  [
    "Shape",
    "a tenth, ms",
    "full size, ms",
    "ratio",
    "MB",
    "check, ms",
    "check, ratio",
    ...(options["command-line"] ? ["command line"] : []),
  ],
];
for (const shape of options.shapes.split(",")) {
  const [tenth, full] = [
    await probe("shape", shape, size / 10, options.allocator),
    await probe("shape", shape, size, options.allocator),
  ];
  const command = options["command-line"] ? await throughCommandLine(shape, size) : [];
  rows.push([
    shape,
    tenth.ms.toFixed(0),
    full.ms.toFixed(0),
    (full.ms / tenth.ms).toFixed(1),
    full.megabytes,
    full.checkMs.toFixed(0),
    (full.checkMs / tenth.checkMs).toFixed(1),
    ...command,
  ]);
}
console.log(markdownTable(rows));

const { importMs, firstMs, smallNs, largeNs, earlyMegabytes, lateMegabytes, checkMs } =
  await probe("small");
console.log(`
Import: ${importMs.toFixed(0)} ms, and the first allocation: ${firstMs.toFixed(0)} ms.
Warm, for each instruction: ${smallNs.toFixed(0)} ns in a function of 50, ${largeNs.toFixed(0)} ns in one of 100,000 (${(smallNs / largeNs).toFixed(1)}x).
Memory after 100,000 small calls: ${earlyMegabytes} MB, and after a million: ${lateMegabytes} MB.
The checker on 100,000 instructions: ${checkMs.toFixed(0)} ms.`);
