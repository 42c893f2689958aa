// The page's state as the fragment of its address. A fragment is never sent to a server.

import { listAllocators } from "../src/allocators/presets";
import { EXAMPLES } from "./examples";
import type { Settings, Source } from "./protocol";

export const TABS = ["pictures", "comparison", "output", "benchmark"] as const;
export type Tab = (typeof TABS)[number];

export interface State extends Source {
  readonly tab: Tab;
}

export const DEFAULT_SETTINGS: Settings = { allocator: "tree", from: 0 };

/** Longer texts make addresses that browsers and mail programs cut. */
const LONGEST_TEXT = 200_000;

async function compress(text: string): Promise<string> {
  const stream = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function expand(code: string): Promise<string> {
  const binary = atob(code.replaceAll("-", "+").replaceAll("_", "/"));
  const reader = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))])
    .stream()
    .pipeThrough(new DecompressionStream("deflate"))
    .pipeThrough(new TextDecoderStream())
    .getReader();
  let text = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    text += chunk.value;
    if (text.length > LONGEST_TEXT) throw new Error("its text is too long");
  }
  return text;
}

/** There is no link for a text that is too long. */
export async function writeLink({ text, settings, tab }: State): Promise<string | undefined> {
  if (text.length > LONGEST_TEXT) return undefined;
  const fields = new URLSearchParams();
  for (const [name, value] of Object.entries({ ...settings, tab })) {
    const isDefault = (name === "from" && value === 0) || (name === "tab" && value === TABS[0]);
    if (value !== undefined && !isDefault) fields.set(name, String(value));
  }
  const example = EXAMPLES.find((each) => each.text === text);
  if (example) fields.set("example", example.id);
  else fields.set("code", await compress(text));
  return `#${fields}`;
}

/** It rejects if the link is damaged. An empty fragment means the first example. */
export async function readLink(fragment: string): Promise<State> {
  const fields = new URLSearchParams(fragment.replace(/^#/, ""));
  const count = (name: string): number | undefined =>
    /^\d{1,9}$/.test(fields.get(name) ?? "") ? Number(fields.get(name)) : undefined;
  const code = fields.get("code");
  const example = EXAMPLES.find(({ id }) => id === (fields.get("example") ?? EXAMPLES[0].id));
  if (!example) throw new Error("it names an unknown example");
  const tab = TABS.find((each) => each === fields.get("tab")) ?? TABS[0];
  // Every link that the page writes names its allocator. A shorter one means the example's own.
  const preset = code === null && !fields.has("allocator") ? example.settings : {};
  const wanted = fields.get("allocator") ?? preset.allocator ?? DEFAULT_SETTINGS.allocator;
  const allocator = listAllocators().find(({ name }) => name === wanted)?.name;
  if (!allocator) throw new Error("it names an unknown allocator");
  const settings = {
    allocator,
    target: fields.get("target") ?? preset.target,
    registers: count("registers") ?? preset.registers,
    function: fields.get("function") ?? undefined,
    from: count("from") ?? 0,
  };
  return { text: code === null ? example.text : await expand(code), settings, tab };
}
