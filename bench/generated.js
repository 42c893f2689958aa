// One large C function of short loops, branches and a few calls over 40 long-lived variables.

import { writeFileSync } from "node:fs";
import { cached, compileToIr, lowerToMir } from "../test/support/llvm.js";

const VARIABLES = 40;
/** What one region comes to in MIR, as measured. */
const INSTRUCTIONS_PER_REGION = 34;

function source(regions) {
  let seed = 1;
  const below = (limit) => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 8) % limit;
  const variable = () => `v${below(VARIABLES)}`;
  const statement = () => `${variable()} += ${variable()} ^ (${variable()} >> ${1 + below(7)});`;
  const region = () =>
    `${statement()} ${statement()}
    for (unsigned long n = (${variable()} & 3) + 1; n; n--) {
      ${statement()}
      if (${variable()} & 1) { ${statement()} sink = n; } else { ${statement()} }
    }
    ${below(4) === 0 ? `${variable()} += outside(${variable()});` : ""}`;
  const names = Array.from({ length: VARIABLES }, (_, index) => `v${index}`);
  return `extern unsigned long outside(unsigned long);
    extern volatile unsigned long sink;
    unsigned long large(const unsigned long *input) {
      ${names.map((name, index) => `unsigned long ${name} = input[${index}];`).join("\n")}
      ${Array.from({ length: regions }, region).join("\n")}
      return ${names.join(" ^ ")};
    }\n`;
}

/** LLVM's strength reduction, like its full optimiser, takes far too long on such a function. */
export const GENERATED_LLC_FLAGS = ["-disable-lsr"];

export async function generatedMir(instructions, form = "coalesced") {
  const regions = Math.ceil(instructions / INSTRUCTIONS_PER_REGION);
  const path = await cached(`generated-${regions}.c`, (partial) =>
    writeFileSync(partial, source(regions)),
  );
  const ir = await compileToIr(
    path,
    ["-O1", "-Xclang", "-disable-llvm-passes"],
    "sroa,simplifycfg",
  );
  return lowerToMir(ir, { raw: form === "raw", llcFlags: GENERATED_LLC_FLAGS });
}
