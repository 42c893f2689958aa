// One function's machine code as it ran in two builds, side by side. After allocation LLVM moves,
// merges and copies blocks, so they are paired by what survives that: how often they ran.

import { execute } from "../../test/support/tools.js";
import { countByAddress } from "../counting.js";

const COLUMN = 58;
const INSTRUCTION = /^ +([\da-f]+):\t(.*?)(?: +#.*| <.*)?$/gm;

/** By how often they ran: runs of consecutive instructions, each with its address. */
async function blocksByCount(binary, args, name) {
  const runs = (await countByAddress(binary, args))[name] ?? {};
  const flags = [`--disassemble=${name}`, "--no-show-raw-insn"];
  const { stdout } = await execute("objdump", [...flags, binary]);
  const groups = new Map();
  let block;
  for (const [, address, text] of stdout.matchAll(INSTRUCTION)) {
    const times = runs[parseInt(address, 16)] ?? 0;
    if (block?.times !== times || /^(jmp|ret)/.test(block.code.at(-1))) {
      block = { address, times, code: [] };
      if (!groups.has(times)) groups.set(times, []);
      groups.get(times).push(block);
    }
    block.code.push(text.replace(/ +/, " "));
  }
  groups.delete(0);
  return groups;
}

const codeOf = (blocks) => blocks.flatMap(({ code }) => code);
const touchesMemory = (text) => /^(push|pop)|\(/.test(text) && !/^lea|nop/.test(text);
const costOf = (blocks) => codeOf(blocks).length + codeOf(blocks).filter(touchesMemory).length / 4;

/** How a pair of blocks ranks: by the difference in their work, or by the work of the dearer. */
export const BLOCK_ORDERS = {
  loss: (ours, theirs) => Math.abs(costOf(ours) - costOf(theirs)),
  heat: (ours, theirs) => Math.max(costOf(ours), costOf(theirs)),
};

function sideBySide(left, right) {
  return Array.from({ length: Math.max(left.length, right.length) }, (_, line) =>
    `  ${(left[line] ?? "").padEnd(COLUMN)} | ${right[line] ?? ""}`.trimEnd(),
  );
}

/** `binaries` has ours, then LLVM's. Returns lines. */
export async function compareBlocks(binaries, args, name, { most, order }) {
  const groups = [];
  for (const binary of binaries) groups.push(await blocksByCount(binary, args, name));
  const listing = (blocks) =>
    blocks.flatMap(({ address, code }) => [`${address}:`, ...code.map((text) => `  ${text}`)]);
  return [...new Set(groups.flatMap((group) => [...group.keys()]))]
    .map((times) => {
      const sides = groups.map((group) => group.get(times) ?? []);
      return { times, sides, rank: times * BLOCK_ORDERS[order](...sides) };
    })
    .filter(({ rank }) => rank > 0)
    .sort((left, right) => right.rank - left.rank)
    .slice(0, most)
    .flatMap(({ times, sides }) => {
      const [ours, theirs] = sides.map((blocks) => codeOf(blocks).length);
      const title = `${times.toLocaleString("en")} times: ${ours} instructions against ${theirs}`;
      return ["", `  ${title}`, ...sideBySide(...sides.map(listing))];
    });
}
