// Our flags, among those of a C compiler.

import type { Command, Option } from "commander";

/** What follows one of these is its value, even if it looks like a flag of ours. */
const TAKES_ANYTHING = /^-(?:o|X\w+|mllvm|M[FTQ])$/;

/** Puts our flags first and clang's behind `--`, where the parser leaves them alone. */
export function separateFlags(args: readonly string[], options: readonly Option[]): string[] {
  const ours: string[] = [];
  const theirs: string[] = [];
  for (let index = 0; index < args.length; index++) {
    const argument = args[index] === "-target" ? "--target" : args[index];
    const option = options.find(({ long }) => long === argument.split("=")[0]);
    const list = option || argument === "--help" || argument === "-h" ? ours : theirs;
    list.push(argument);
    const hasValue = option?.required ? !argument.includes("=") : TAKES_ANYTHING.test(argument);
    if (!hasValue) continue;
    // The parser would take `--` for the value that is missing.
    if (++index === args.length && option) return ours;
    list.push(...args.slice(index, index + 1));
  }
  return [...ours, "--", ...theirs];
}

/** The flags that were given for the allocator, spelled for `treealloc alloc`. */
export function allocatorFlags(command: Command): string[] {
  return command.options.flatMap((option) => {
    const value: unknown = command.getOptionValue(option.attributeName());
    if (value === undefined || option.long === "--target") return [];
    if (option.required) return [`${option.long}=${value}`];
    return value === !option.negate ? [option.flags] : [];
  });
}
