// Where an allocator's code loses against greedy's: by function, and within one function by block.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execute, inTemporaryFolder } from "../test/support/tools.js";

export function worstFunctions(ours, greedy, most) {
  const share = (name, key) =>
    (100 * (ours.functions.get(name)[key] - (greedy.functions.get(name)?.[key] ?? 0))) /
    greedy[key];
  return [...ours.functions.keys()]
    .map((name) => ({
      name,
      instructions: share(name, "instructions"),
      accesses: share(name, "accesses"),
    }))
    .sort(
      (left, right) =>
        right.instructions + right.accesses / 4 - left.instructions - left.accesses / 4,
    )
    .slice(0, most)
    .map(
      ({ name, instructions, accesses }) =>
        `  ${name}: ${instructions.toFixed(2)}% instructions, ${accesses.toFixed(2)}% accesses`,
    );
}

/** How often each address of a program ran, from callgrind. */
function runsByAddress(binary, args, name) {
  return inTemporaryFolder(async (folder) => {
    const file = join(folder, "counts");
    const flags = [
      "--dump-instr=yes",
      "--dump-line=no",
      "--compress-pos=no",
      "--compress-strings=no",
    ];
    await execute("valgrind", [
      "--tool=callgrind",
      ...flags,
      `--callgrind-out-file=${file}`,
      binary,
      ...args,
    ]);
    const runs = new Map();
    let [inside, isCall] = [false, false];
    for (const line of readFileSync(file, "utf8").split("\n")) {
      if (line.startsWith("fn=")) inside = line.slice(3).replace(/'\d+$/, "") === name;
      const [address, times] = line.split(" ").map(Number);
      // The line after a call gives the callee's cost, not the caller's.
      if (inside && line.startsWith("0x") && !isCall)
        runs.set(address, (runs.get(address) ?? 0) + times);
      isCall = line.startsWith("calls=");
    }
    return runs;
  });
}

/** The blocks of a function that spend most on moves and on the stack, disassembled, in address order. */
export async function dearestBlocks(binary, args, name, most) {
  const runs = await runsByAddress(binary, args, name);
  const { stdout } = await execute("objdump", [
    `--disassemble=${name}`,
    "--no-show-raw-insn",
    binary,
  ]);
  const blocks = [];
  for (const [, address, text] of stdout.matchAll(/^ +([\da-f]+):\t(.*?)(?: +#.*| <.*)?$/gm)) {
    const times = runs.get(parseInt(address, 16)) ?? 0;
    if (blocks.at(-1)?.times !== times || /^j/.test(blocks.at(-1).lines.at(-1)))
      blocks.push({ address, times, lines: [] });
    blocks.at(-1).lines.push(text.replace(/ +/, " "));
  }
  const overhead = ({ times, lines }) =>
    times *
    lines.filter((line) => /\(%rsp\)|^(mov\w*|xchg) %\w+,%\w+$|^push|^pop|^jmp/.test(line)).length;
  const dearest = new Set(
    blocks.toSorted((left, right) => overhead(right) - overhead(left)).slice(0, most),
  );
  return blocks
    .filter((block) => dearest.has(block))
    .map(({ address, times, lines }) => `  ${address} x${times}: ${lines.join("; ")}`);
}
