import { colorGraph, type ColorOptions } from "../allocators/graph/colour-graph";
import { parseGraph } from "../formats/dimacs";
import { withText } from "./input";

interface ColorFlags extends ColorOptions {
  readonly json?: boolean;
}

export function colorCommand(path: string, flags: ColorFlags): void {
  const { assignment, colors, chordal } = withText(path, (text) =>
    colorGraph(parseGraph(text), flags),
  );
  if (flags.json) {
    const algorithm = flags.algorithm ?? "dsatur";
    process.stdout.write(`${JSON.stringify({ algorithm, colors, chordal, assignment })}\n`);
    return;
  }
  const heading = `${colors} colors for ${assignment.length} vertices; the graph is ${chordal ? "" : "not "}chordal\n`;
  process.stdout.write(
    heading + assignment.map((color, vertex) => `${vertex + 1} ${color}\n`).join(""),
  );
}
