// HTML and SVG as strings. Whatever is put into a template is escaped unless it is Markup itself,
// so no name from the input can become an element or leave an attribute.

export class Markup {
  constructor(readonly text: string) {}
}

export type Part = Markup | string | number | false | undefined | readonly Part[];

/** Control characters, and those that XML forbids, become the replacement character. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\p{Cs}\uFFFE\uFFFF]/gu, "\uFFFD");
}

function render(part: Part): string {
  if (part === false || part === undefined) return "";
  if (part instanceof Markup) return part.text;
  if (typeof part === "number") return String(Math.round(part * 10) / 10);
  if (typeof part !== "string") return part.map(render).join("");
  return printable(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Numbers are taken for coordinates, and keep one decimal. Attributes must be in quotes. */
export function markup(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(strings.reduce((text, next, index) => text + render(parts[index - 1]) + next));
}

/** The width of a character of the pictures' 12-pixel monospaced font. */
export const CHARACTER_WIDTH = 7.25;

export function svg(width: number, height: number, label: string, content: Part): Markup {
  return markup`<svg width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"
    role="img" aria-label="${label}">${content}</svg>`;
}

/** A row of samples with their meanings. Each sample is the name of a style. */
export function legend(entries: readonly (readonly [sample: string, meaning: string])[]): Markup {
  const items = entries.map(
    ([sample, meaning]) => markup`<span><i class="sample ${sample}"></i>${meaning}</span>`,
  );
  return markup`<p class="legend">${items}</p>`;
}

export function note(text: Part): Markup {
  return markup`<p class="note">${text}</p>`;
}
