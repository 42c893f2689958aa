import { Command, InvalidArgumentError, Option } from "commander";
import { version } from "../../package.json";
import { PLAIN_COLOURINGS } from "../allocators/graph/colour-graph";
import { GRAPH_OPTIONS, TREE_OPTIONS } from "../allocators/options";
import { listAllocators } from "../allocators/presets";
import { TreeallocError } from "../errors";
import { didYouMean } from "../support/nearest";
import { allocCommand } from "./alloc";
import { benchCommand } from "./bench";
import { separateFlags } from "./cc/arguments";
import { ccCommand } from "./cc/command";
import { colorCommand } from "./color";
import { compareCommand } from "./compare";
import { CommandError, fileError } from "./files";
import { printable } from "./messages";
import { isClosedPipe } from "./output";
import { endProgress } from "./progress";
import { runCommand } from "./run";
import { transformCommand } from "./transform";

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text))
    throw new InvalidArgumentError("It must be a whole number above zero.");
  return Number(text);
}

function factor(text: string): number {
  if (!(Number(text) >= 1)) throw new InvalidArgumentError("It must be a number of at least 1.");
  return Number(text);
}

function choice(text: string, choices: readonly string[]): string {
  const name = text.trim().toLowerCase();
  if (choices.includes(name)) return name;
  const hint = didYouMean(name, choices);
  throw new InvalidArgumentError(`There is no ${text}${hint}. Choose from ${choices.join(", ")}.`);
}

function allocatorList(text: string): string[] {
  const names = listAllocators().map(({ name }) => name);
  return text.split(",").map((each) => choice(each, names));
}

function withInputFlags(command: Command): Command {
  return command
    .option("--target <name>", "x86-64, i386, generic, generic-K, or a machine in a .json file")
    .option("--no-warnings", "do not point out likely slips in .ir and .s files")
    .optionsGroup("Transforms, applied in this order; a limit turns its transform on:")
    .option("--unroll", "give each loop two bodies")
    .option("--unroll-count <n>", "give each loop this many bodies", count)
    .option("--unroll-instructions <n>", "unroll while a loop stays within this size", count)
    .option("--unroll-blocks <n>", "unroll while a loop stays within this many blocks", count)
    .option("--clone", "copy the blocks where paths join, for larger supertraces")
    .addOption(
      new Option("--clone-order <order>", "breadth by default").choices(["breadth", "depth"]),
    )
    .option("--clone-blocks <n>", "clone no more into a supertrace of this many blocks", count)
    .option("--clone-depth <n>", "put no copy deeper than this in a supertrace", count)
    .option(
      "--max-growth <factor>",
      "let unrolling and cloning each grow a function this much",
      factor,
    )
    .option("--dead-code", "remove what has no effect")
    .option("--rename", "split each variable into its independent webs")
    .optionsGroup("Options:");
}

function withSharedFlags(command: Command): Command {
  return command
    .option("--registers <n>", "offer only this many general-purpose registers", count)
    .addOption(new Option("--backend <name>", "where the kernels run").choices(["wasm", "js"]))
    .option("--check", "prove each allocation correct");
}

function withAllocatorFlags(command: Command): Command {
  const names = listAllocators().map(({ name }) => name);
  withSharedFlags(command).addOption(
    new Option("--allocator <name>", "a preset; tree by default").choices(names),
  );
  for (const [key, { summary, choices }] of Object.entries({ ...TREE_OPTIONS, ...GRAPH_OPTIONS })) {
    const flag = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    const add = (option: Option): Command =>
      command.addOption(option.helpGroup("Parts of a preset:"));
    if (choices) {
      add(new Option(`--${flag} <kind>`, summary).choices(choices));
    } else {
      add(new Option(`--${flag}`, `${summary}; --no-${flag} turns it off`));
      add(new Option(`--no-${flag}`).hideHelp());
    }
  }
  return command;
}

function allocatorsCommand(): void {
  const allocators = listAllocators();
  const width = Math.max(...allocators.map(({ name }) => name.length));
  process.stdout.write(
    allocators.map(({ name, summary }) => `${name.padEnd(width)}  ${summary}\n`).join(""),
  );
}

const program = new Command("treealloc").description("Register allocation").version(version);

withAllocatorFlags(withInputFlags(program.command("alloc")))
  .description("allocate every function of a file, and write it in the same format")
  .argument("<file>", "an .ir, .s or .mir file, or - for standard input")
  .option("-o, --output <file>", "write here, and not to standard output")
  .option("--profile <arguments>", "weigh edges by a run with these integers, separated by commas")
  .option("--stats <file>", "write the time and the totals here, as JSON")
  .action(allocCommand);

withSharedFlags(withInputFlags(program.command("compare")))
  .description("tabulate the allocators by time and inserted code")
  .argument("<file...>")
  .option("--allocators <names>", "only these, separated by commas", allocatorList)
  .action(compareCommand);

withAllocatorFlags(withInputFlags(program.command("run")))
  .description("interpret a function; with --allocator or --registers, allocate it first")
  .argument("<file>", "an .ir file, allocated or not")
  .argument("[argument...]", "integers")
  .option("--function <name>", "the one to run; by default main, or else the first")
  .option("--max-instructions <n>", "stop a run that takes more; ten million by default", count)
  .action(runCommand);

const cc = withAllocatorFlags(program.command("cc"))
  .description("stand in for the C compiler: run clang, llc, treealloc and the linker")
  .usage("[options] [clang's flags] <file...>")
  .argument("[argument...]", "files, and flags such as -c, -S, -o, -O2 and -l, as for clang")
  .option("--target <name>", "x86-64, or a triple of it; by default clang's own")
  .action(ccCommand);

program
  .command("color")
  .description("colour a graph")
  .argument("<file>", "a DIMACS graph, or a list of edges")
  .addOption(
    new Option("--algorithm <name>", "dsatur by default").choices(Object.keys(PLAIN_COLOURINGS)),
  )
  .addOption(new Option("--backend <name>", "where the kernels run").choices(["wasm", "js"]))
  .option("--json", "print one JSON object")
  .action(colorCommand);

withInputFlags(program.command("transform"))
  .description("transform every function of a file, and write it in the same format")
  .argument("<file>", "an .ir or .s file, or - for standard input")
  .option("-o, --output <file>", "write here, and not to standard output")
  .action(transformCommand);

withAllocatorFlags(withInputFlags(program.command("view")))
  .description("draw the allocation of a file's functions, as one HTML file")
  .argument("<file>", "a file as for alloc, or - for standard input")
  .option("-o, --output <file>", "write here, and not to standard output")
  .option("--function <name>", "only this one; by default the first ten")
  .option("--from <n>", "start the pictures at this instruction", (n) => (n === "0" ? 0 : count(n)))
  .option("--no-comparison", "leave out the table, which runs every allocator")
  .addOption(new Option("--dot <graph>", "write DOT, not HTML").choices(["flow", "interference"]))
  // The layout libraries load only for this command.
  .action(async (path, flags) => (await import("./view")).viewCommand(path, flags));

program
  .command("bench")
  .description("time the Wasm backend against the TypeScript one")
  .option("--sizes <counts>", "instruction counts, separated by commas", (text) =>
    text.split(",").map(count),
  )
  .option("--subjects <names>", "only these kernels and allocators", (text) => text.split(","))
  .option("--time-ms <n>", "how long to sample each; 200 by default", count)
  .option("--json", "print JSON, not a table")
  .action(benchCommand);

program.command("allocators").description("list the allocators").action(allocatorsCommand);

// Commander lists the choices after a wrong one, but does not suggest the nearest.
for (const option of program.commands.flatMap(({ options }) => options)) {
  const { argChoices } = option;
  if (argChoices) option.argParser((text: string) => choice(text, argChoices));
}

/** A failed write is reported both to its writer and as an event, so only the first failure is shown. */
function fail({ message }: Error): void {
  if (process.exitCode) return;
  endProgress();
  process.stderr.write(`${printable(message)}\n`);
  process.exitCode = 1;
}

process.stdout.on("error", (error) => {
  if (!isClosedPipe(error)) fail(fileError("<stdout>", "write", error));
});

try {
  const args = process.argv.slice(2);
  const ordered = args[0] === "cc" ? ["cc", ...separateFlags(args.slice(1), cc.options)] : args;
  await program.parseAsync(ordered, { from: "user" });
} catch (error) {
  if (!(error instanceof CommandError || error instanceof TreeallocError)) throw error;
  fail(error);
}
