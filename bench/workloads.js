import { buildWithLlvm, compileToMir, LLVM_NEEDS, programSource } from "../test/support/llvm.js";
import { missing } from "../test/support/tools.js";

const WORKLOADS = [
  { name: "duktape", program: "duktape" },
  { name: "png", program: "stb-image", args: ["png"] },
  { name: "jpeg", program: "stb-image", args: ["jpeg"] },
  { name: "truetype", program: "stb-truetype" },
  { name: "vorbis", program: "stb-vorbis" },
  { name: "texture", program: "stb-texture" },
  { name: "xxhash", program: "xxhash" },
];

export function requireTools(...needs) {
  const absent = missing([...LLVM_NEEDS, ...needs]);
  if (absent.length === 0) return;
  console.error(`This benchmark needs ${absent.join(", ")}; .ci/run lists the packages.`);
  process.exit(1);
}

/** The workloads with these names, or all. A path to a C file is one too. Each comes with its MIR. */
export async function loadWorkloads(names, flags = ["-O2"]) {
  const chosen = names
    ?.split(",")
    .map((name) => WORKLOADS.find((each) => each.name === name) ?? { name, source: name });
  const workloads = [];
  for (const { name, program, source, args = [] } of chosen ?? WORKLOADS) {
    const mir = await compileToMir(source ?? programSource(program), flags);
    workloads.push({ name, args, mir, greedy: await buildWithLlvm(mir, "greedy") });
  }
  return workloads;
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
