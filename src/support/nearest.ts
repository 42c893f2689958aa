/** Longer names are no typing slips, and would make the search slow. */
const LONGEST_NAME = 64;

/** The insertions, deletions, replacements and swaps of neighbours that turn one into the other. */
function editDistance(first: string, second: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: second.length + 1 }, (_, column) => column);
  for (let row = 1; row <= first.length; row++) {
    const current = [row];
    for (let column = 1; column <= second.length; column++) {
      const replaced = above[column - 1] + (first[row - 1] === second[column - 1] ? 0 : 1);
      const isSwap = first[row - 1] === second[column - 2] && first[row - 2] === second[column - 1];
      const swapped = isSwap ? twoAbove[column - 2] + 1 : Infinity;
      current.push(Math.min(replaced, swapped, above[column] + 1, current[column - 1] + 1));
    }
    [twoAbove, above] = [above, current];
  }
  return above[second.length];
}

/** The known name that is closest to `name`, if any is close enough to be what was meant. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  let best: string | undefined;
  let limit = Math.floor((name.length + 1) / 3);
  for (const candidate of known) {
    if (candidate === name || Math.abs(candidate.length - name.length) > limit) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance > limit) continue;
    best = candidate;
    limit = distance - 1;
  }
  return best;
}

/** ` (did you mean x?)` or nothing, to follow an unknown name in a message. */
export function didYouMean(name: string, known: Iterable<string>, sigil = ""): string {
  const meant = nearest(name, known);
  return meant === undefined ? "" : ` (did you mean ${sigil}${meant}?)`;
}
