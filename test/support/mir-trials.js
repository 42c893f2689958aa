// Proves a row of one of the MIR reader's tables by running it. A trial is a small function around
// one instruction. It is built with locations that the test dictates, and by LLVM's own allocator.
// Both builds then run on the same data.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { check } from "../../src";
import { parseMir } from "../../src/formats";
import { llc, outputOf } from "./llvm.js";
import { mirProgram, mirText } from "./mir.js";
import { execute, inTemporaryFolder } from "./tools.js";

/** By class: its load and its store. */
const ACCESSES = {
  gr8: ["MOV8rm", "MOV8mr"],
  gr16: ["MOV16rm", "MOV16mr"],
  gr32: ["MOV32rm", "MOV32mr"],
  gr64: ["MOV64rm", "MOV64mr"],
  fr32: ["MOVSSrm_alt", "MOVSSmr"],
  fr64: ["MOVSDrm_alt", "MOVSDmr"],
  vr128: ["MOVUPSrm", "MOVUPSmr"],
  vr256: ["VMOVUPSYrm", "VMOVUPSYmr"],
  vr512: ["VMOVUPSZrm", "VMOVUPSZmr"],
  vk8: ["KMOVBkm", "KMOVBmk"],
  vk16: ["KMOVWkm", "KMOVWmk"],
  vk32: ["KMOVDkm", "KMOVDmk"],
  vk64: ["KMOVQkm", "KMOVQmk"],
  rfp32: ["LD_Fp32m", "ST_Fp32m"],
  rfp64: ["LD_Fp64m", "ST_Fp64m"],
  rfp80: ["LD_Fp80m", "ST_FpP80m"],
};

/** The address of one of the 64-byte cells of the data. Cells 0 to 3 are random, and 4 to 7 zero. */
export const cell = (index, offset = 0) => `%0, 1, $noreg, ${64 * index + offset}, $noreg`;
export const load = (id, kind, index) => `%${id}:${kind} = ${ACCESSES[kind][0]} ${cell(index)}`;
export const store = (id, kind, index) =>
  `${ACCESSES[kind][1]} ${cell(index)}, %${id}${kind.startsWith("rfp") ? ", implicit-def dead $fpsw, implicit $fpcw" : ""}`;

export const SET_FLAGS = `CMP8mi ${cell(3)}, 100, implicit-def $eflags`;
/** Overflow, carry, zero, sign and parity. */
export const STORE_FLAGS = [0, 2, 4, 8, 10]
  .map((condition) => `SETCCm ${cell(7, condition)}, ${condition}, implicit $eflags`)
  .join("\n");

export const inRegister = (register) => ({ kind: "register", register });
export const IN_SLOT = { kind: "slot", slot: 0 };

const GENERAL = ["r13", "r12", "rbx", "r14", "r15", "r8", "r9", "r10"];
const PREFIXES = { f: "xmm", v: "xmm", r: "fp", k: "k" };

/** The register that `%id` stays in, except where a trial's plan says otherwise. */
export function homeOf(id, kind) {
  if (kind.startsWith("gr")) return GENERAL[id];
  return `${PREFIXES[kind.startsWith("vk") ? "k" : kind[0]]}${id}`;
}

/**
 * `plan` gets each instruction, with the names of values in place of their handles. It may answer
 * with `locations` for its operands, and with the name of a value to `recompute` before it.
 */
function assignmentFor(fn, machine, plan) {
  const home = (value) => homeOf(fn.value(value).name, fn.value(value).class);
  const sizeOf = (value) => machine.classes[fn.value(value).class].size;
  const edits = Array.from({ length: fn.instructionCount + 1 }, () => []);
  const definitions = new Map();
  let slotSize = 1;
  const transfer = (value, from, to) => {
    const size = sizeOf(value);
    if (from.register === to.register) return [];
    if (from.register && to.register)
      return [{ kind: "move", size, from: from.register, to: to.register }];
    slotSize = size;
    if (to.register) return [{ kind: "load", size, slot: 0, to: to.register }];
    return [{ kind: "store", size, slot: 0, from: from.register }];
  };
  const locations = edits.slice(1).map((_, instruction) => {
    const info = fn.instruction(instruction);
    const names = info.operands.map(({ value }) => (value >= 0 ? fn.value(value).name : value));
    const { locations = [], recompute } = plan({ ...info, names }) || {};
    if (recompute) {
      const [source, value] = definitions.get(recompute);
      const { register: to } = locations[names.indexOf(recompute)];
      edits[instruction].push({ kind: "recompute", instruction: source, to, size: sizeOf(value) });
    }
    return info.operands.map(({ role, value }, index) => {
      if (typeof value === "string") return inRegister(value);
      const usual = inRegister(home(value));
      const location = locations[index] ?? usual;
      if (role === "def") definitions.set(names[index], [instruction, value]);
      if (role !== "def" && names[index] !== recompute)
        edits[instruction].push(...transfer(value, usual, location));
      if (role !== "use") edits[instruction + 1].push(...transfer(value, location, usual));
      return location;
    });
  });
  const slot = { offset: 0, size: slotSize, alignment: 1 };
  return {
    location: (instruction, operand) => locations[instruction][operand],
    parameterLocation: () => undefined,
    editsBefore: (instruction) => edits[instruction],
    editsOn: () => [],
    frame: { size: slotSize, alignment: 1, slots: [slot] },
    calleeSaved: machine.calleeSaved,
  };
}

async function outputWith(start, text, folder) {
  const [mir, object, program] = ["trials.mir", "trials.o", "trials"].map((name) =>
    join(folder, name),
  );
  writeFileSync(mir, text);
  await llc(start, "-verify-machineinstrs", mir, "-filetype=obj", "-o", object);
  await execute("gcc", [object, mirProgram("trials.c"), "-o", program]);
  return (await outputOf(program)).trimEnd().split("\n");
}

/**
 * Each trial has a `body` in which `%0` points at the data, a `plan`, and a pattern that is `expected`
 * in its allocated text. It must leave the same data as when LLVM allocates it.
 */
export async function expectAlike(trials) {
  const functions = trials.map(({ body, ...rest }, index) => ({
    ...rest,
    name: `trial${index}`,
    body: `%0:gr64 = COPY $rdi\n${body}\nRET 0`,
  }));
  const pointers = [...functions.map(({ name }) => `ptr @${name}`), "ptr null"];
  const module = `@trials = constant [${pointers.length} x ptr] [${pointers.join(", ")}]
    @anchor = hidden constant i64 12345
    @distant = external global i64
    declare void @scramble(ptr)`;
  const input = mirText(functions, module);
  const { functions: parsed, machine, print } = parseMir(input);
  const assignments = parsed.map(({ fn }, index) => {
    const assignment = assignmentFor(fn, machine, trials[index].plan);
    check(fn, machine, assignment);
    return assignment;
  });
  const allocated = print(assignments, machine);
  const texts = allocated.split(/^body:.*/m).slice(1);
  await inTemporaryFolder(async (folder) => {
    const ours = await outputWith("-start-after=virtregrewriter", allocated, folder);
    const theirs = await outputWith("-start-before=greedy", input, folder);
    expect(theirs).toHaveLength(trials.length);
    texts.forEach((text, index) => {
      expect.soft(text).toMatch(trials[index].expected);
      expect.soft(ours[index], text).toBe(theirs[index]);
    });
  });
}

/** What a processor must have to run an instruction of the tables, as LLVM names it. */
export const featuresFor = (opcode) =>
  `"target-features"="${opcode.startsWith("V") ? "+avx2" : "+sse4.1"}"`;

/** The class of an instruction's last input, by its name. */
export function classOfInput(opcode) {
  const bits = /^MOV.X\d+rr(\d+)/.exec(opcode) ?? /(\d+)r/.exec(opcode);
  if (bits) return `gr${bits[1]}`;
  if (/^V?(?!V?P).*SSrr$/.test(opcode)) return "fr32";
  if (/^V?(?!V?P).*SDrr$/.test(opcode)) return "fr64";
  return opcode.endsWith("Yrr") ? "vr256" : "vr128";
}

/** The operands that follow the registers of an instruction with two inputs. */
export function tailOf(opcode) {
  if (opcode.startsWith("CMOV")) return ", 2, implicit $eflags";
  if (/^(?:ADC|SBB)/.test(opcode)) return ", implicit-def $eflags, implicit $eflags";
  if (opcode.includes("UCOMIS")) return ", implicit-def $eflags, implicit $mxcsr";
  return classOfInput(opcode).startsWith("gr") ? ", implicit-def $eflags" : ", implicit $mxcsr";
}

/** Loads %1 and %2. An `ADD_DB` is an `or`, so its inputs get no bit in common. */
export function loadInputs(opcode) {
  const kind = classOfInput(opcode);
  const lines = [load(1, kind, 0), load(2, kind, 1)];
  if (opcode.endsWith("_DB")) {
    const and = `AND${kind.slice(2)}${kind === "gr64" ? "ri32" : "ri"}`;
    lines.push(
      `%1 = ${and} %1, -16, implicit-def $eflags`,
      `%2 = ${and} %2, 15, implicit-def $eflags`,
    );
  }
  return [...lines, SET_FLAGS].join("\n");
}
