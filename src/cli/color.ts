import { colourGraph, type ColourOptions } from "../allocators/graph/colour-graph";
import { parseGraph } from "../formats/dimacs";
import { expectSeparate } from "./destinations";
import { withText } from "./input";

interface ColorFlags extends ColourOptions {
  readonly json?: boolean;
}

export function colorCommand(path: string, flags: ColorFlags): void {
  expectSeparate([path], [{ contents: "the colours" }]);
  const { assignment, colours, chordal } = withText(path, (text) =>
    colourGraph(parseGraph(text), flags),
  );
  if (flags.json) {
    const algorithm = flags.algorithm ?? "dsatur";
    process.stdout.write(`${JSON.stringify({ algorithm, colours, chordal, assignment })}\n`);
    return;
  }
  const heading = `${colours} colours for ${assignment.length} vertices; the graph is ${chordal ? "" : "not "}chordal\n`;
  process.stdout.write(
    heading + assignment.map((colour, vertex) => `${vertex + 1} ${colour}\n`).join(""),
  );
}
