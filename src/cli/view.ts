import { basename } from "node:path";
import { check } from "../check/check";
import { invalidOption } from "../errors";
import type { IrFunction } from "../ir/function";
import { drawComparison } from "../report/comparison";
import { exportDot, type GraphName } from "../report/dot";
import { markup, type Markup, note } from "../report/markup";
import { drawPage } from "../report/page";
import { card, drawPictures, drawSummary } from "../report/pictures";
import { counted } from "../report/wording";
import { compareAllocators, notationOf, study, type Study } from "../study";
import type { Machine } from "../targets/machine";
import { type AllocationFlags, optionsOf } from "./allocation";
import { expectSeparate } from "./destinations";
import { STANDARD_STREAM } from "./files";
import { type Input, inputPaths, withInput } from "./input";
import { writeAll } from "./output";

export interface ViewFlags extends AllocationFlags {
  readonly output?: string;
  readonly function?: string;
  readonly from?: number;
  readonly dot?: GraphName;
  readonly comparison: boolean;
}

const FUNCTIONS_SHOWN = 10;

function chooseFunctions({ document }: Input, name: string | undefined): IrFunction[] {
  const all = document.functions.map(({ fn }) => fn);
  const chosen = all.filter((fn) => name === undefined || fn.name === name);
  if (chosen.length > 0) return chosen;
  const names = all.slice(0, FUNCTIONS_SHOWN).map((fn) => fn.name);
  if (all.length > names.length) names.push("...");
  const cause = all.length === 0 ? "in it" : `${name}; there are ${names.join(", ")}`;
  throw invalidOption(`there is no function ${cause}`);
}

function studyChecked(fn: IrFunction, machine: Machine, flags: ViewFlags): Study {
  if (flags.from !== undefined && flags.from >= fn.instructionCount) {
    const size = counted(fn.instructionCount, "instruction");
    throw invalidOption(`--from is past the end: ${fn.name} has ${size}`);
  }
  const subject = study(fn, machine, optionsOf(flags));
  if (flags.check) check(subject.fn, subject.machine, subject.assignment);
  return subject;
}

function drawFunction(fn: IrFunction, { format, machine }: Input, flags: ViewFlags): Markup {
  const subject = studyChecked(fn, machine, flags);
  const { pictures, trace } = drawPictures(
    { ...subject, notation: notationOf(format) },
    flags.from,
  );
  const rows = flags.comparison && [...compareAllocators(fn, machine, flags.backend)];
  return markup`<h2>${fn.name}</h2>${drawSummary(subject.assignment)}${pictures}${
    rows && card("comparison", "All allocators", drawComparison(rows, flags.allocator ?? "tree"))
  }${!trace.excerpt.isWhole && note("To move the window, give --from an instruction's number.")}`;
}

function render(path: string, input: Input, flags: ViewFlags): string {
  const { machine } = input;
  const functions = chooseFunctions(input, flags.function);
  const { dot, allocator = "tree" } = flags;
  if (dot) {
    const graphs = functions.map((fn) =>
      exportDot(dot, studyChecked(fn, machine, flags), flags.from),
    );
    return graphs.join("");
  }
  const shown = functions.slice(0, FUNCTIONS_SHOWN);
  const preface = [
    note(`Allocated by ${allocator} for ${machine.name}. Point at a value to mark it everywhere.`),
    functions.length > shown.length &&
      markup`<p class="notice">These are the first ${shown.length} of ${counted(
        functions.length,
        "function",
      )}. Choose another with --function.</p>`,
  ];
  return drawPage(
    path === STANDARD_STREAM ? "standard input" : basename(path),
    preface,
    shown.map((fn) => drawFunction(fn, input, flags)),
  );
}

export async function viewCommand(path: string, flags: ViewFlags): Promise<void> {
  expectSeparate(inputPaths([path], flags), [{ contents: "the report", path: flags.output }]);
  const text = withInput(path, flags, (input) => render(path, input, flags));
  await writeAll([{ path: flags.output, text }]);
}
