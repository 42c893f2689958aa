// The runs that code quality is measured on.

import { LLVM_NEEDS } from "../test/support/llvm.js";
import { missing } from "../test/support/tools.js";

const WORKLOADS = [
  { name: "duktape" },
  { name: "png", program: "stb-image", args: ["png"] },
  { name: "jpeg", program: "stb-image", args: ["jpeg"] },
  { name: "truetype", program: "stb-truetype" },
  { name: "vorbis", program: "stb-vorbis" },
  { name: "texture", program: "stb-texture" },
  { name: "xxhash" },
  { name: "janet" },
  { name: "brotli" },
  { name: "pcre2" },
  // These show whether tuning carries over. Do not read their code to improve an allocator.
  { name: "lua", isHeldOut: true },
  { name: "bzip2", isHeldOut: true },
].map((workload) => ({ program: workload.name, args: [], ...workload }));

const GROUPS = {
  tuning: WORKLOADS.filter(({ isHeldOut }) => !isHeldOut),
  "held-out": WORKLOADS.filter(({ isHeldOut }) => isHeldOut),
  all: WORKLOADS,
};

export function requireTools(...needs) {
  const absent = missing([...LLVM_NEEDS, ...needs]);
  if (absent.length > 0)
    refuse(`This benchmark needs ${absent.join(", ")}; see docs/performance.md.`);
}

/** The workloads of a list with commas. It may name workloads, groups, programs and C files. */
export function chooseWorkloads(list = "tuning") {
  return list.split(",").flatMap((name) => {
    if (Object.hasOwn(GROUPS, name)) return GROUPS[name];
    if (name.endsWith(".c")) return { name, program: name, args: [] };
    const named = WORKLOADS.filter((each) => each.name === name || each.program === name);
    if (named.length > 0) return named;
    const known = [...WORKLOADS.map((each) => each.name), ...Object.keys(GROUPS)];
    return refuse(`There is no workload ${name}. Give a C file, or one of ${known.join(", ")}.`);
  });
}

/** The programs behind such a list, each once. */
export function choosePrograms(list) {
  return [...new Set(chooseWorkloads(list).map(({ program }) => program))];
}

/** The forms of MIR in a list with commas. */
export function chooseForms(list) {
  return chooseAmong(["coalesced", "raw"], list, "--input");
}

export function chooseAmong(known, list, flag) {
  const chosen = list?.split(",") ?? known;
  const unknown = chosen.find((each) => !known.includes(each));
  if (unknown !== undefined) refuse(`${flag} takes ${known.join(", ")}; not ${unknown}.`);
  return chosen;
}

export function countOf(options, flag) {
  if (!/^[1-9]\d*$/.test(options[flag])) refuse(`--${flag} takes a whole number above zero.`);
  return Number(options[flag]);
}

export function refuse(message) {
  console.error(message);
  process.exit(2);
}

export function geometricMean(ratios) {
  return Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
}

export function median(numbers) {
  return numbers.toSorted((left, right) => left - right)[numbers.length >> 1];
}

export function markdownTable([heading, ...rows]) {
  const rule = heading.map((_, column) => (column === 0 ? "---" : "---:"));
  return [heading, rule, ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}
