// The work behind each request about the text. It runs in the worker, and touches no page.

import { allocate } from "../src/allocate";
import { check } from "../src/check/check";
import { TreeallocError } from "../src/errors";
import { chooseMachine } from "../src/formats/choose-machine";
import { detectFormat, type FormatName, parseAs } from "../src/formats/detect";
import type { ParsedFile } from "../src/formats/document";
import type { IrFunction } from "../src/ir/function";
import { type ComparisonRow, drawComparison } from "../src/report/comparison";
import { exportDot } from "../src/report/dot";
import { markup, type Markup, note } from "../src/report/markup";
import { card, drawPictures, drawSummary } from "../src/report/pictures";
import type { Trace } from "../src/report/trace";
import { formatCount } from "../src/report/wording";
import { compareAllocators, notationOf, study } from "../src/study";
import type { Machine } from "../src/targets/machine";
import { machineNamed } from "../src/targets/names";
import type { Reply, Settings, SourceRequest, ValueNames } from "./protocol";

type Send = (reply: Reply) => void;

interface Parsed {
  readonly text: string;
  readonly given?: Machine;
  readonly format: FormatName;
  readonly document: ParsedFile;
}

const EXTENSIONS: Readonly<Record<FormatName, string>> = { ir: "ir", asm: "s", mir: "mir" };
const OUTPUT_LINES_SHOWN = 2000;
/** The checker is far slower than the allocators, so it proves only functions up to this size. */
const INSTRUCTIONS_PROVED = 5000;

/** A change of settings need not parse the text again, unless it is assembly for another machine. */
let latest: Parsed | undefined;

function parse(text: string, given?: Machine): Parsed {
  if (latest?.text === text && (latest.format !== "asm" || latest.given === given)) return latest;
  const format = detectFormat(text);
  const document = parseAs(format, text, given);
  if (document.functions.length === 0) {
    throw new TreeallocError("syntax", "there is no function yet; write one, or choose an example");
  }
  return (latest = { text, given, format, document });
}

function linesOf(fn: IrFunction): { first: number; last: number } {
  let [first, last] = [Infinity, 0];
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    const { line } = fn.instruction(instruction);
    if (line !== undefined) [first, last] = [Math.min(first, line), Math.max(last, line)];
  }
  return { first: Math.min(first, last), last };
}

function nameValues({ format, document }: Parsed, { subject: { fn }, values }: Trace): ValueNames {
  const index = document.functions.findIndex((each) => each.fn === fn);
  const { first, last } = linesOf(fn);
  const afterPrevious = index === 0 ? 1 : linesOf(document.functions[index - 1].fn).last + 1;
  return {
    prefix: format === "asm" ? "" : "%",
    numbers: new Map(values.map((value) => [fn.value(value).name, value])),
    // Only `.ir` has parameters above the first instruction. In MIR such names are LLVM IR's.
    firstLine: format === "ir" ? afterPrevious : first,
    lastLine: last,
  };
}

function printAllocated({ document }: Parsed, machine: Machine, { allocator }: Settings): string {
  const assignments = document.functions.map(({ fn }) => allocate(fn, machine, { allocator }));
  return document.print(assignments, machine);
}

function drawOutput(text: string): Markup {
  const lines = text.replaceAll("\t", "    ").split("\n");
  const isCut = lines.length > OUTPUT_LINES_SHOWN;
  return card("output", "The file, as treealloc alloc writes it", [
    markup`<pre class="scroller">${lines.slice(0, OUTPUT_LINES_SHOWN).join("\n")}</pre>`,
    isCut && note(`These are the first ${formatCount(OUTPUT_LINES_SHOWN)} lines. Save it for all.`),
  ]);
}

export function answer(request: SourceRequest, send: Send): void {
  const { settings } = request;
  const show = ({ text }: Markup): void => send({ kind: "view", html: text });
  const given = settings.target === undefined ? undefined : machineNamed(settings.target);
  const parsed = parse(request.text, given);
  const { format, document } = parsed;
  const functions = document.functions.map(({ fn }) => fn.name);
  const { fn } = document.functions[Math.max(0, functions.indexOf(settings.function ?? ""))];
  send({ kind: "outline", format, functions, function: fn.name });

  const machine = chooseMachine(format, document, settings, given);
  if (request.kind === "comparison") {
    // This comes first, since it is of most use when the chosen allocator refuses the function.
    const rows: ComparisonRow[] = [];
    for (const row of compareAllocators(fn, machine)) {
      rows.push(row);
      show(card("comparison", "All allocators", drawComparison(rows, settings.allocator)));
    }
    const chosen = rows.find(({ allocator }) => allocator === settings.allocator);
    if (chosen && "refusal" in chosen) return;
  }

  const subject = study(fn, machine, { allocator: settings.allocator });
  const { assignment } = subject;
  if (request.kind === "download") {
    const { what } = request;
    const name = what === "allocated" ? `allocated.${EXTENSIONS[format]}` : `${what}.dot`;
    const text =
      what === "allocated"
        ? printAllocated(parsed, machine, settings)
        : exportDot(what, subject, settings.from);
    send({ kind: "file", name, text });
    return;
  }

  const isProved = fn.instructionCount <= INSTRUCTIONS_PROVED;
  if (isProved) check(fn, machine, assignment);
  const summary = drawSummary(assignment).text;
  send({ kind: "outcome", summary, machine: machine.name, backend: assignment.backend, isProved });
  if (request.kind === "output") show(drawOutput(printAllocated(parsed, machine, settings)));
  if (request.kind === "pictures") {
    const from = settings.from < fn.instructionCount ? settings.from : 0;
    const { pictures, trace } = drawPictures({ ...subject, notation: notationOf(format) }, from);
    const span = { first: from, end: trace.excerpt.end, total: fn.instructionCount };
    show(pictures);
    send({ kind: "window", span, names: nameValues(parsed, trace) });
  }
}
