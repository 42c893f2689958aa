// llc writes some things that it cannot read again. These repairs lose only hints and names.

import { unquote } from "./syntax";

/** Metadata that has no number in the module is written as its address. */
const UNNUMBERED_METADATA = /, ![\w.]+ <0x[\da-f]+>/g;
/** The names of stack objects and blocks are optional, and are written without the quotes they need. */
const ODD_NAME = /[^-\w$.]/;
const STACK_OBJECT = /\{ id: +(\d+), name: ('(?:[^']|'')*'|"(?:[^"\\]|\\.)*"|[^,]*),/g;
const NAMED_BLOCK =
  /^( *bb\.\d+)\.(.*?)((?: \((?:[a-z-]+-(?:taken|pad|target|entry|size)|align|bbsections|bb_id)\b.*\))?:)$/gm;
/** Where stack objects were merged, these fields hold the metadata of all, end to end. */
const JOINED_FIELD =
  /(debug-info-(?:variable|expression|location): +')(!\d+|!\w+\((?:[^()']|\([^()']*\))*\))![^']*'/g;

function withoutOddNames(text: string): string {
  for (const [, id, scalar] of text.matchAll(STACK_OBJECT)) {
    const name = unquote(scalar);
    if (ODD_NAME.test(name)) text = text.replaceAll(`%stack.${id}.${name}`, `%stack.${id}`);
  }
  return text.replace(NAMED_BLOCK, (header, label: string, name: string, rest: string) =>
    ODD_NAME.test(name) ? label + rest : header,
  );
}

/** Takes and gives the text of a machine function. Every line keeps its number. */
export function repair(text: string): string {
  return withoutOddNames(text).replace(UNNUMBERED_METADATA, "").replace(JOINED_FIELD, "$1$2'");
}

const EXPRESSION = /"[^"\n]*"|!DIExpression\([^()]*\)/g;

/**
 * llc copies its tables of the whole module for each expression that it reads in a function, which
 * takes minutes with `-g`. So the expressions move into the module, and are named by number.
 */
export function shareExpressions(module: string, functions: string): string {
  const end = module.search(/^\.\.\.$/m);
  if (end < 0 || !functions.includes("!DIExpression(")) return module + functions;
  let next = 0;
  for (const [, id] of (module + functions).matchAll(/!(\d+) = /g))
    next = Math.max(next, Number(id) + 1);
  const names = new Map<string, string>();
  const shared = functions.replace(EXPRESSION, (text) => {
    if (text.startsWith('"')) return text;
    if (!names.has(text)) names.set(text, `!${next++}`);
    return names.get(text) as string;
  });
  const indentation = /\n( +)\S/.exec(module.slice(module.search(/^---/m)))?.[1] ?? "  ";
  const nodes = Array.from(names, ([text, name]) => `${indentation}${name} = ${text}\n`);
  return module.slice(0, end) + nodes.join("") + module.slice(end) + shared;
}
