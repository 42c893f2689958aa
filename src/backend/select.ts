import { invalidOption, TreeallocError } from "../errors";
import type { BackendName } from "../ir/allocation";
import type { Backend } from "./backend";
import { jsBackend } from "./js";
import { wasmBackend } from "./wasm";

/** Why Wasm failed to load. Each attempt decodes the module, and a page reports each refusal. */
let wasmFailure: string | undefined;

function loadWasm(): Backend | undefined {
  if (wasmFailure !== undefined) return undefined;
  try {
    return wasmBackend();
  } catch (error) {
    wasmFailure = String(error);
    return undefined;
  }
}

/** With no name, it is Wasm where that runs, and JavaScript elsewhere. */
export function selectBackend(name?: BackendName): Backend {
  if (name === "js") return jsBackend;
  if (name === undefined) return loadWasm() ?? jsBackend;
  if (name !== "wasm") {
    throw invalidOption(`unknown backend ${String(name)}; use wasm or js`);
  }
  const backend = loadWasm();
  if (backend) return backend;
  throw new TreeallocError(
    "backend",
    `Wasm with SIMD cannot run here (${wasmFailure}); use the js backend, or name none`,
  );
}
