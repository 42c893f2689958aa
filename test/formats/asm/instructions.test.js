// Holds the table of instructions to the processor. Each form runs on pairs of states that agree
// only in what the table says it reads, and must change only what the table says it writes.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { decodeStatement } from "../../../src/formats/asm/instructions/control";
import { FORMS } from "../../../src/formats/asm/instructions/opcodes";
import { readStatements } from "../../../src/formats/asm/syntax/statements";
import { registerText, TARGET_64 } from "../../../src/formats/asm/target";
import { ASSEMBLY_PROGRAMS, NEEDS_YMM } from "../../support/native.js";
import { Random } from "../../support/random.js";
import { canRun, execute, inTemporaryFolder } from "../../support/tools.js";

const GENERAL = "rax rcx rdx rsi rdi r8 r9 r10 r11 rbx r12 r13 r14 r15".split(" ");
const OPERANDS = ["rsi", "rdi", "r8", "r9"];
/** Offsets in probe.c's state. */
const [FLAGS, VECTORS, MEMORY, BYTES] = [8, 128, 384, 416];
const STATUS_FLAGS = 0x8d5;
const TRIALS = 8;
const SCOPE = { target: TARGET_64, dataSymbols: new Set(), constants: new Map() };

function placeOf(name) {
  if (name === "%eflags") return { start: FLAGS, size: 2 };
  const vector = /^%xmm(\d)/.exec(name);
  return vector
    ? { start: VECTORS + 32 * vector[1], size: 32 }
    : { start: 16 + 8 * GENERAL.indexOf(name.slice(1)), size: 8 };
}

/** The bytes from and up to which a mention reaches. */
function spanOf({ name, role, size, view }) {
  const { start, size: whole } = placeOf(name);
  // To the model, modifying a general register reads all of it, and cmpxchgl does keep the upper half.
  if (role === "modify" && whole === 8) return [start, start + whole];
  return view === "high8" ? [start + 1, start + 2] : [start, start + Math.min(size, whole)];
}

function spellings(mnemonic, { operands }) {
  const spell = (inMemory) =>
    operands.map(({ kinds, size }, index) => {
      if (index === inMemory || /^[ma]$/.test(kinds)) return `state+${MEMORY}(%rip)`;
      if (kinds.includes("c")) return "%cl";
      if (kinds.includes("r")) return registerText(TARGET_64, OPERANDS[index], size);
      return kinds === "i" ? "$1" : `%xmm${kinds === "0" ? 0 : index + 1}`;
    });
  // A bit's number reaches beyond an operand in memory, which is why no slot stands there.
  const slot = /^bt/.test(mnemonic)
    ? -1
    : operands.findIndex(
        ({ role, kinds, size }) => role === "use" && /[rx]m/.test(kinds) && size < 16,
      );
  const text = (inMemory) => `${mnemonic} ${spell(inMemory).join(", ")}`;
  const same =
    operands.length > 1 && /^(?:xor|sub|sbb|v?p(?:xor|andn|sub|cmp(?:eq|gt)))/.test(mnemonic);
  return [
    { text: text(), withSlot: slot < 0 ? undefined : text(slot), slot },
    ...(same ? [{ text: `${mnemonic} ${operands.map(() => spell()[1]).join(", ")}` }] : []),
  ];
}

function probeSource(texts) {
  const moves = [
    ...GENERAL.map((name) => ["movq", `state+${placeOf(`%${name}`).start}(%rip)`, `%${name}`]),
    ...Array.from({ length: 8 }, (_, at) => [
      "vmovdqu",
      `state+${VECTORS + 32 * at}(%rip)`,
      `%ymm${at}`,
    ]),
  ];
  const saved = GENERAL.slice(9);
  return [
    `load: pushq state+${FLAGS}(%rip); popfq`,
    ...moves.map(([move, place, register]) => `${move} ${place}, ${register}`),
    `ret\nstore: pushfq; popq state+${FLAGS}(%rip)`,
    ...moves.map(([move, place, register]) => `${move} ${register}, ${place}`),
    `${saved
      .toReversed()
      .map((name) => `popq %${name};`)
      .join("")} ret`,
    ...texts.map(
      (text, at) =>
        `p${at}: ${saved.map((name) => `pushq %${name};`).join("")} call load; ${text}; jmp store`,
    ),
    `.data\n.globl probes\nprobes: .quad ${texts.map((_, at) => `p${at}`).join()}`,
    '.section .note.GNU-stack,"",@progbits\n',
  ].join("\n");
}

/** Zero registers are common, since a zero count or source leaves results unchanged. */
function randomState(random, index) {
  const state = Buffer.from(random.times(BYTES, () => random.below(256)));
  for (let at = 16; at < VECTORS; at += 8) if (random.chance(25)) state.fill(0, at, at + 8);
  state.writeBigInt64LE(BigInt(index));
  state.writeBigInt64LE(BigInt(random.below(0x1000) & STATUS_FLAGS), FLAGS);
  return state;
}

function keptSpan(mention) {
  const { start, size } = placeOf(mention.name);
  // Without a VEX prefix, modifying a vector keeps all that it does not read.
  const from =
    mention.role === "modify" && size === 32 ? mention.size : (mention.keepsFrom ?? size);
  return [start + from, start + size];
}

/** What is wrong with the table's account, given states before and after. */
function faultOf(mentions, [first], [one, other, viaSlot], mnemonic) {
  const writes = mentions.filter(({ role }) => role !== "use");
  const isWritten = (at) =>
    writes.some(
      ({ name }) => at >= placeOf(name).start && at < placeOf(name).start + placeOf(name).size,
    );
  const isIn = ([start, end], at) => at >= start && at < end;
  const hasFlags = (state) => state.readUInt16LE(FLAGS) & STATUS_FLAGS;
  if (!isWritten(FLAGS) && hasFlags(one) !== hasFlags(first)) return "it changes the flags";
  for (let at = 16; at < MEMORY; at++) {
    // A fused multiplication has a VEX prefix and yet modifies its result.
    const isKept = writes.some(
      (each) => isIn(keptSpan(each), at) && !(mnemonic.startsWith("v") && at % 32 >= 16),
    );
    if (!isWritten(at) && one[at] !== first[at]) return `it changes byte ${at}`;
    if (isKept && one[at] !== first[at] && !writes.some((each) => each.keepsFrom === 0))
      return `it does not keep byte ${at}`;
    if (isWritten(at) && !isKept && one[at] !== other[at])
      return `byte ${at} depends on something else`;
    if (viaSlot && isWritten(at) && one[at] !== viaSlot[at])
      return `byte ${at} differs with a slot`;
  }
  return one.compare(other, MEMORY, BYTES, MEMORY, BYTES) === 0
    ? undefined
    : "memory depends on something else";
}

test.runIf(canRun("running instructions", ["gcc"]))(
  "each form reads, writes and keeps what the table says",
  async () => {
    const random = new Random(1);
    const isProbed = (mnemonic, { hasEffect, takesNoVariable, word }) =>
      !hasEffect && !takesNoVariable && word !== 4 && !/mxcsr|^clwb|^clflush/.test(mnemonic);
    const probes = [...FORMS].flatMap(([mnemonic, forms]) =>
      forms
        .filter((form) => isProbed(mnemonic, form) && !NEEDS_YMM.test(mnemonic))
        .flatMap((form) => spellings(mnemonic, form)),
    );
    const texts = [];
    const trials = probes.flatMap(({ text, withSlot, slot }) => {
      const { mentions, operands, mnemonic } = decodeStatement(readStatements(text)[0], [], SCOPE);
      const index = texts.push(text, withSlot ?? text) - 2;
      return random.times(TRIALS, () => {
        const [first, second] = [randomState(random, index), randomState(random, index)];
        const agree = (start, end) => first.copy(second, start, start, end);
        agree(MEMORY, BYTES);
        for (const mention of mentions) if (mention.role !== "def") agree(...spanOf(mention));
        const third = Buffer.from(first);
        third.writeBigInt64LE(BigInt(index + 1));
        if (withSlot)
          first.copy(
            third,
            MEMORY,
            ...spanOf(mentions.find(({ syntax }) => syntax === operands[slot])),
          );
        return { text, mnemonic, mentions, states: [first, second, third] };
      });
    });

    const output = await inTemporaryFolder(async (folder) => {
      const [source, program, before, after] = ["probes.s", "probe", "before", "after"].map(
        (name) => join(folder, name),
      );
      writeFileSync(source, probeSource(texts));
      writeFileSync(before, Buffer.concat(trials.flatMap(({ states }) => states)));
      await execute("gcc", [join(ASSEMBLY_PROGRAMS, "probe.c"), source, "-o", program]);
      await execute(program, [before, after]);
      return readFileSync(after);
    });
    const faults = new Map();
    let run = 0;
    trials.forEach(({ text, mnemonic, mentions, states }, index) => {
      const results = states.map((_, at) =>
        output.subarray((3 * index + at) * BYTES, (3 * index + at + 1) * BYTES),
      );
      if (results[0].readInt32LE() < 0) return;
      run++;
      const fault = faultOf(mentions, states, results, mnemonic);
      if (fault) faults.set(text, fault);
    });
    expect([...faults].map(([text, fault]) => `${text}: ${fault}`)).toEqual([]);
    expect(run / TRIALS).toBeGreaterThan(1000);
  },
);
