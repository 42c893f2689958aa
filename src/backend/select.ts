import { TreeallocError } from "../errors";
import type { BackendName } from "../ir/allocation";
import type { Backend } from "./backend";
import { jsBackend } from "./js";
import { wasmBackend } from "./wasm";

export function selectBackend(name: BackendName = "wasm"): Backend {
  if (name === "js") return jsBackend;
  if (name !== "wasm") {
    throw new TreeallocError("invalid-option", `unknown backend ${String(name)}; use wasm or js`);
  }
  try {
    return wasmBackend();
  } catch (error) {
    throw new TreeallocError(
      "backend",
      `Wasm with SIMD cannot run here (${String(error)}); use the js backend`,
    );
  }
}
