import { IntLog } from "./int-log";

/**
 * Packs arrays into one, each behind a word that holds its length. That is the layout of an
 * array in Wasm memory, so the kernels use the sections where they lie after a single copy.
 */
export function packSections<Name extends string>(
  sections: Record<Name, ArrayLike<number> | IntLog>,
): Record<Name | "words", Int32Array> {
  const names = Object.keys(sections) as Name[];
  const words = new Int32Array(names.reduce((sum, name) => sum + 1 + sections[name].length, 0));
  // V8 would keep an object that is filled by key as a hash table.
  const views: [string, Int32Array][] = [["words", words]];
  let offset = 0;
  for (const name of names) {
    const section = sections[name];
    words[offset++] = section.length;
    if (section instanceof IntLog) section.copyTo(words, offset);
    else words.set(section, offset);
    views.push([name, words.subarray(offset, (offset += section.length))]);
  }
  return Object.fromEntries(views) as Record<Name | "words", Int32Array>;
}
