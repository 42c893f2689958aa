import { TreeallocError } from "../errors";
import { splitLines } from "./lines";

/**
 * Parses a DIMACS graph, or a plain list of edges with two vertex numbers on each line.
 * Vertices count from 1, or from 0 in a list that has a vertex 0. In the result they count from 0.
 */
export function parseGraph(text: string): { vertices: number; edges: [number, number][] } {
  const edges: [number, number][] = [];
  let declared: number | undefined;
  let highest = 0;
  let hasZero = false;
  splitLines(text).forEach((line, index) => {
    const words = Array.from(line.matchAll(/[^\s,]+/g));
    function fail(cause: string, word = 0): never {
      throw new TreeallocError("syntax", cause, {
        line: index + 1,
        column: (words[word]?.index ?? line.length) + 1,
      });
    }
    function number(word: number, what: string): number {
      const digits = words.at(word)?.[0];
      if (digits && /^\d+$/.test(digits)) return Number(digits);
      return fail(
        `expected ${what}, but ${digits ? `found "${digits.slice(0, 20)}"` : "the line ends"}`,
        word,
      );
    }
    function vertex(word: number): number {
      const found = number(word, "the number of a vertex");
      if (declared !== undefined && (found < 1 || found > declared)) {
        fail(
          `vertex ${found} is not among the ${declared} that the "p" line declares, counted from 1`,
          word,
        );
      }
      highest = Math.max(highest, found);
      hasZero ||= found === 0;
      return found;
    }

    const kind = words.at(0)?.[0].toLowerCase() ?? "c";
    // Besides comments, the weights and descriptors of vertices mean nothing to colouring.
    if (/^(?:[c#%]|[nvdx]$)/.test(kind)) return;
    if (kind === "p") {
      if (declared !== undefined || edges.length > 0)
        fail('the "p" line comes once, before the edges');
      declared = number(2, 'the number of vertices, as in "p edge 5 7"');
      return;
    }
    const first = kind === "e" ? 1 : 0;
    const edge: [number, number] = [vertex(first), vertex(first + 1)];
    if (edge[0] === edge[1])
      fail(`vertex ${edge[0]} is next to itself, so no colouring exists`, first);
    edges.push(edge);
  });
  if (declared === undefined && edges.length === 0) {
    throw new TreeallocError("syntax", 'there is no graph here: no "p" line and no edge', {
      line: 1,
    });
  }
  if (hasZero) return { vertices: highest + 1, edges };
  return { vertices: declared ?? highest, edges: edges.map(([from, to]) => [from - 1, to - 1]) };
}
