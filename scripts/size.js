// `npm run size`: what a bundler makes of `import { allocate } from "treealloc"`.

import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { rollup } from "rollup";
import { minify } from "terser";

const PACKAGE = fileURLToPath(new URL("../build/index.js", import.meta.url));

/** One file of minified code, with both backends in it. */
async function bundleOf(names) {
  const entry = {
    name: "entry",
    resolveId: (id) => (id === "entry" ? id : null),
    load: (id) => (id === "entry" ? `export { ${names} } from ${JSON.stringify(PACKAGE)};` : null),
  };
  const bundle = await rollup({ input: "entry", plugins: [entry] });
  const { output } = await bundle.generate({ format: "es" });
  return (await minify(output[0].code, { module: true })).code;
}

for (const names of ["allocate", "allocate, FunctionBuilder, def, use, x86_64, check"]) {
  const code = Buffer.from(await bundleOf(names));
  const [minified, gzipped] = [code, gzipSync(code)].map(({ length }) =>
    (length / 1000).toFixed(1),
  );
  console.log(`${names}: ${minified} kB minified, ${gzipped} kB gzipped`);
}
