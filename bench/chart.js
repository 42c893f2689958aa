// Charts for the docs, as SVG drawn by Observable Plot.

import { writeFileSync } from "node:fs";
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";

export { Plot };

export function writeChart(path, options) {
  const { document } = parseHTML("<html></html>");
  const svg = Plot.plot({
    document,

    ...options,
  });
  svg.setAttribute("style", "background: white; color: black; font-size: 12px");
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  writeFileSync(path, `${svg.outerHTML}\n`);
}
