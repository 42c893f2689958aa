/** build/kernels.wasm in base64, so that no bundler or page has a path to configure. */
declare module "kernel-binary" {
  const base64: string;
  export default base64;
}

/** The package's main file is its compiler transform, and its own types are all `any`. */
declare module "as-bind/dist/as-bind.esm.js" {
  type Convert = (instance: unknown, value: unknown) => unknown;
  export const converters: Map<string | RegExp, { ascToJs: Convert; jsToAsc: Convert }>;
  export function instantiateSync(
    binary: BufferSource,
    imports: WebAssembly.Imports,
  ): { exports: Record<string, unknown>; loadedModule: { instance: WebAssembly.Instance } };
}
