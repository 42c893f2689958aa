import { CommandError, STANDARD_STREAM, writeAll } from "./files";
import { type InputFlags, withInput } from "./input";
import { chosenTransforms, printFunctions } from "./transform-flags";

interface TransformCommandFlags extends InputFlags {
  readonly output?: string;
}

export function transformCommand(path: string, flags: TransformCommandFlags): void {
  if (chosenTransforms(flags).length === 0) {
    throw new CommandError("name a transform: --unroll, --clone, --dead-code or --rename");
  }
  withInput(path, flags, ({ document, machine }) => {
    const text = printFunctions(document, document.functions, machine);
    writeAll([{ path: flags.output ?? STANDARD_STREAM, text }]);
  });
}
