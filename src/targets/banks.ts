// Compiles a machine to banks: groups of overlapping classes. No value moves between banks,
// so each is an allocation problem of its own, in which a set of registers is one word.

import { BANK_SIZE } from "../../assembly/encoding";
import { TreeallocError } from "../errors";
import type { Machine } from "./machine";
import { validateMachine } from "./validate";

export interface Bank {
  readonly index: number;
  /** In allocation order, so the lowest bit of a set is its preferred register. */
  readonly registers: readonly string[];
  readonly offered: number;
  readonly calleeSaved: number;
  readonly reserved: number;
  /** An exchange works only within one of these, and on no more than its size. */
  readonly swappable: readonly { readonly mask: number; readonly size: number }[];
  /** For each register, the bytes that hold whatever it may contain. */
  readonly fullSize: readonly number[];
}

export interface BankedClass {
  readonly bank: Bank;
  readonly mask: number;
  readonly size: number;
}

export interface BankedRegister {
  /** One that is in no class, such as a flags register, has no bank. */
  readonly bank?: Bank;
  readonly bit: number;
}

export interface BankedMachine {
  readonly machine: Machine;
  readonly banks: readonly Bank[];
  readonly classes: ReadonlyMap<string, BankedClass>;
  readonly registers: ReadonlyMap<string, BankedRegister>;
  /** Whether some bank has a register that is too narrow for some of its values. */
  readonly hasUnequalWidths: boolean;
}

export function maskOf(registers: readonly string[], members: readonly string[] = []): number {
  let mask = 0;
  for (let member = 0; member < members.length; member++) {
    const index = registers.indexOf(members[member]);
    if (index >= 0) mask |= 1 << index;
  }
  return mask;
}

function groupOverlappingClasses(machine: Machine): Set<string>[] {
  let groups: Set<string>[] = [];
  for (const { registers } of Object.values(machine.classes)) {
    const touched = groups.filter((group) => registers.some((register) => group.has(register)));
    const merged = new Set([...registers, ...touched.flatMap((group) => [...group])]);
    groups = [...groups.filter((group) => !touched.includes(group)), merged];
  }
  return groups;
}

function compileBank(machine: Machine, members: Set<string>, index: number): Bank {
  const registers = machine.registers.filter((register) => members.has(register));
  if (registers.length > BANK_SIZE) {
    throw new TreeallocError(
      "invalid-machine",
      `machine ${machine.name}: the classes around ${registers[0]} hold ${registers.length} ` +
        `registers between them, and the limit is ${BANK_SIZE}`,
    );
  }
  const classes = Object.values(machine.classes).filter((each) => members.has(each.registers[0]));
  const largestFirst = [...classes].sort((left, right) => right.size - left.size);
  const unavailable = maskOf(registers, machine.reserved) | maskOf(registers, machine.withheld);
  return {
    index,
    registers,
    offered: maskOf(registers, registers) & ~unavailable,
    calleeSaved: maskOf(registers, machine.calleeSaved),
    reserved: maskOf(registers, machine.reserved),
    swappable: classes
      .filter(({ swappable }) => swappable)
      .map((each) => ({ mask: maskOf(registers, each.registers), size: each.size })),
    fullSize: registers.map(
      (register) => largestFirst.find((each) => each.registers.includes(register))?.size ?? 0,
    ),
  };
}

function compile(machine: Machine): BankedMachine {
  validateMachine(machine);
  const banks = groupOverlappingClasses(machine).map((members, index) =>
    compileBank(machine, members, index),
  );
  const registers = new Map<string, BankedRegister>();
  for (const name of machine.registers) {
    const bank = banks.find((each) => each.registers.includes(name));
    registers.set(name, { bank, bit: maskOf(bank?.registers ?? [], [name]) });
  }
  const classes = new Map<string, BankedClass>();
  for (const [name, { registers: members, size }] of Object.entries(machine.classes)) {
    const bank = registers.get(members[0])?.bank as Bank;
    classes.set(name, { bank, mask: maskOf(bank.registers, members), size });
  }
  const hasUnequalWidths = banks.some(({ fullSize }) => new Set(fullSize).size > 1);
  return { machine, banks, classes, registers, hasUnequalWidths };
}

const compiled = new WeakMap<Machine, BankedMachine>();

export function bankMachine(machine: Machine): BankedMachine {
  let banked = compiled.get(machine);
  if (!banked) compiled.set(machine, (banked = compile(machine)));
  return banked;
}
