// The way through, a folder for each step:
//
//   syntax/         statements, sections, and what the file says about its symbols
//   instructions/   what each instruction reads and writes
//   flow/           blocks, and one walk that finds each function, its edges and its stack
//   convention/     the registers that calls and returns pass
//   translate.ts    the model, after frame-plan.ts has settled what it can of the frame
//   output/         assembly again

import { atLine, invalidOption } from "../../errors";
import type { Machine } from "../../targets/machine";
import type { ParsedFile, ParsedFunction } from "../document";
import { chooseTarget } from "./choose-target";
import { addConventionOperands } from "./convention/convention";
import { type Code, cutIntoBlocks } from "./flow/blocks";
import { findRoutines, type Routine } from "./flow/routines";
import { markSequences } from "./flow/sequences";
import { planFrame } from "./frame-plan";
import { markBorrowedCounters, markPartialWrites } from "./live-bytes";
import { printFile } from "./output/file";
import type { Reading } from "./output/frame";
import { readStatements } from "./syntax/statements";
import { type Survey, survey } from "./syntax/survey";
import { type Target, TARGET_64 } from "./target";
import { translate } from "./translate";

function divide(file: Survey, target: Target): { code: Code; routines: Routine[] } {
  const promoted = new Set<string>();
  for (;;) {
    const known = promoted.size;
    const code = cutIntoBlocks(file, { ...file, target });
    markSequences(code);
    const routines = findRoutines(code, promoted);
    if (promoted.size === known) return { code, routines };
  }
}

function readRoutine(routine: Routine, code: Code): Reading {
  const plan = planFrame(routine, code);
  markPartialWrites(routine.blocks, code.target);
  markBorrowedCounters(routine.blocks, code.target);
  return { routine, plan, ...translate(routine, plan, code) };
}

/**
 * Parses x86 assembly in AT&T syntax, in which a bare name is a variable.
 * `machine` is x86-64 or i386; without it, the code decides.
 */
export function parseAssembly(text: string, machine?: Machine): ParsedFile {
  const statements = readStatements(text);
  const shown = chooseTarget(statements, machine);
  const target = shown ?? TARGET_64;
  const { code, routines } = divide(survey(statements, shown === TARGET_64), target);
  addConventionOperands(routines, code);
  const readings = routines.map((routine) =>
    atLine(
      () => routine.entry.sources[0].line,
      () => readRoutine(routine, code),
    ),
  );
  const functions = readings.map(({ fn }) => ({ fn }));

  function printWith(given: readonly ParsedFunction[], { name }: Machine): string {
    if (name !== target.machine.name) {
      throw invalidOption(`this assembly is for ${target.machine.name}, not ${name}`);
    }
    if (
      given.length !== functions.length ||
      given.some(({ fn }, at) => fn.name !== functions[at].fn.name)
    ) {
      throw invalidOption("give one function for each of the file's, in order");
    }
    return printFile(given, readings, code);
  }
  return {
    machine: target.machine,
    functions,
    print: (assignments, allocatedFor) =>
      printWith(
        functions.map(({ fn }, index) => ({ fn, assignment: assignments[index] })),
        allocatedFor,
      ),
    printWith,
  };
}
