import { expectSeparate } from "./destinations";
import { CommandError } from "./files";
import { type InputFlags, inputPaths, withInput } from "./input";
import { writeAll } from "./output";
import { chosenTransforms, printFunctions } from "./transform-flags";

interface TransformCommandFlags extends InputFlags {
  readonly output?: string;
}

export async function transformCommand(path: string, flags: TransformCommandFlags): Promise<void> {
  if (chosenTransforms(flags).length === 0) {
    throw new CommandError("name a transform: --unroll, --clone, --dead-code or --rename");
  }
  expectSeparate(inputPaths([path], flags), [
    { contents: "the transformed code", path: flags.output, updates: path },
  ]);
  const text = withInput(path, flags, ({ document, machine }) =>
    printFunctions(document, document.functions, machine),
  );
  await writeAll([{ path: flags.output, text }]);
}
