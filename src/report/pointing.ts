/**
 * Marks every element of the value under the pointer. A click keeps the mark until the next click.
 * An ancestor with `data-scope` confines the mark to one function.
 *
 * The offline page carries this function's own text, so it must refer to nothing outside itself.
 */
export function followPointer(page: Document): { forget(): void } {
  // One style rule marks them all, even those that an editor draws later.
  const sheet = new CSSStyleSheet();
  page.adoptedStyleSheets = [...page.adoptedStyleSheets, sheet];
  let kept = "";
  let marked = "";

  function selectorAt({ target }: Event): string {
    const element = target instanceof Element ? target.closest("[data-value]") : null;
    if (!element) return "";
    const value = parseInt(element.getAttribute("data-value") ?? "");
    const scope = element.closest("[data-scope]")?.getAttribute("data-scope");
    return `${scope ? `[data-scope="${parseInt(scope)}"] ` : ""}[data-value~="${value}"]`;
  }

  function mark(selector: string): void {
    if (selector === marked) return;
    marked = selector;
    sheet.replaceSync(selector && `${selector} { --mark: #ffe14d; --ink: #1b2330; --bold: 2.5px }`);
  }

  page.addEventListener("pointerover", (event) => mark(selectorAt(event) || kept));
  page.addEventListener("click", (event) => {
    const selector = selectorAt(event);
    kept = selector === kept ? "" : selector;
    mark(selector);
  });
  return { forget: () => mark((kept = "")) };
}
