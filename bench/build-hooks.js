// Node's module hook behind `importSupport`. The tests' helpers import the TypeScript source, which
// Node cannot load. A helper whose URL names a build gets that build's entries instead.

export function resolve(specifier, context, next) {
  const parent = context.parentURL && new URL(context.parentURL);
  const build = parent?.searchParams.get("url");
  if (!build || !specifier.startsWith(".")) return next(specifier, context);
  const entry = /\/src(?:\/(\w+))?$/.exec(specifier);
  return next(entry ? `${build}${entry[1] ?? "index"}.js` : specifier + parent.search, context);
}
