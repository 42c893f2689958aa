// What two builds are compared on. An input has a `name`, and `load(build)` gives its functions
// with their machines, as that build's own reader or builder makes them. A real one has a `file`.

import { readFileSync } from "node:fs";
import { SHAPES } from "../../test/support/shapes.js";
import { programMir } from "../programs.js";
import { choosePrograms, requireTools } from "../workloads.js";

function randomInput(seeds) {
  async function load(build) {
    const { Random, randomMachine } = await build.importSupport("random.js");
    const { randomFunction } = await build.importSupport("random-function.js");
    return Array.from({ length: seeds }, (_, seed) => {
      const random = new Random(seed);
      const machine = randomMachine(random);
      const size = seed % 10 === 9 ? { blocks: 60, variables: 80 } : {};
      const options = { ...size, plain: seed % 7 === 6, undefinedReads: seed % 4 === 3 };
      return { name: `seed ${seed}`, machine, fn: randomFunction(random, machine, options).fn };
    });
  }
  return { name: "random", load };
}

function shapeInput(name, size) {
  return { name, load: (build) => [{ name, ...SHAPES[name](build, size) }] };
}

async function programInput(program, form) {
  requireTools();
  const file = await programMir(program, form);
  function load(build) {
    const { functions, machine } = build.parseMir(readFileSync(file, "utf8"));
    return functions.map(({ fn }) => ({ name: fn.name, fn, machine }));
  }
  return { name: form === "raw" ? `${program}, raw` : program, file, load };
}

/** The list may hold `random`, `shapes`, a shape's name, and whatever `choosePrograms` takes. */
export async function* chooseInputs(list, { forms, seeds, size }) {
  const names = list.split(",").flatMap((name) => (name === "shapes" ? Object.keys(SHAPES) : name));
  const shapes = names.filter((name) => Object.hasOwn(SHAPES, name));
  const real = names.filter((name) => name !== "random" && !shapes.includes(name));
  const programs = real.length > 0 ? choosePrograms(real.join()) : [];
  if (names.includes("random")) yield randomInput(seeds);
  for (const name of shapes) yield shapeInput(name, size);
  for (const program of programs) for (const form of forms) yield programInput(program, form);
}
