// Builds the harness, and hands it functions for x86-64 in the numbers that src/function.rs reads.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { x86_64 } from "../../build/index.js";
import { execute, inTemporaryFolder, ROOT } from "../../test/support/tools.js";
import { toSsa } from "../ssa.js";

const KINDS = [
  x86_64.classes.gpr.registers.filter((register) => register !== "rsp"),
  x86_64.classes.xmm.registers,
  Array.from({ length: 7 }, (_, index) => `fp${index}`),
];
const NUMBERS = new Map(
  KINDS.flatMap((registers, kind) =>
    registers.map((register, index) => [register, 32 * kind + index]),
  ),
);
const isCalleeSaved = (register) => x86_64.calleeSaved.includes(register);
const CALLER_SAVED = KINDS.flat().filter((register) => !isCalleeSaved(register));

const list = (items, write = (item) => item) => [items.length, ...items.map(write)].join(" ");
const registerList = (registers) => list(registers, (register) => NUMBERS.get(register));

function writeOperand({ name, isDefinition, isEarly, fixed, reuses, isAnywhere }) {
  const constraint = fixed
    ? `2 ${NUMBERS.get(fixed)}`
    : reuses !== undefined
      ? `3 ${reuses}`
      : Number(isAnywhere === true);
  return `${name} ${isDefinition ? 1 + Number(isEarly === true) : 0} ${constraint}`;
}

function writeInstruction({ operands, call, clobbers = [] }) {
  const isResult = (register) =>
    operands.some(({ isDefinition, fixed }) => isDefinition && fixed === register);
  const destroyed = [...new Set([...clobbers, ...(call ? CALLER_SAVED : [])])].filter(
    (register) => !isResult(register),
  );
  return `${list(operands, writeOperand)} ${registerList(destroyed)}`;
}

/** 0 for general registers, 1 for vectors and 2 for x87. */
export function kindsIn(fn, machine) {
  return (value) =>
    NUMBERS.get(
      typeof value === "string" ? value : machine.classes[fn.value(value).class].registers[0],
    ) >> 5;
}

function writeFunction({ fn, frequency }, machine) {
  const { blocks, kinds } = toSsa(fn, frequency, kindsIn(fn, machine));
  const numberOf = new Map(blocks.map((block, index) => [block, index]));
  const blockList = (items) => list(items, (block) => numberOf.get(block));
  const writeBlock = ({ frequency: runs, successors, predecessors, parameters, passes, code }) =>
    [
      runs,
      blockList(successors),
      blockList(predecessors),
      list(parameters),
      list(passes),
      list(code, writeInstruction),
    ].join(" ");
  return `${list(kinds)}\n${list(blocks, writeBlock)}\n`;
}

/** Gives `{ ion, fastalloc }`, each with `ms` and `cost`, or an `error`. */
export async function runRegalloc2(functions, machine) {
  const target = join(ROOT, ".cache/regalloc2");
  await execute("cargo", ["build", "--release", "--quiet", "--target-dir", target], {
    cwd: join(ROOT, "bench/regalloc2"),
  });
  const preferred = KINDS.map((registers) =>
    registerList(registers.filter((register) => !isCalleeSaved(register))),
  );
  const others = KINDS.map((registers) => registerList(registers.filter(isCalleeSaved)));
  return inTemporaryFolder(async (folder) => {
    const file = join(folder, "functions");
    writeFileSync(
      file,
      [...preferred, ...others, list(functions, (each) => writeFunction(each, machine))].join("\n"),
    );
    return JSON.parse((await execute(join(target, "release/regalloc2-harness"), [file])).stdout);
  });
}
