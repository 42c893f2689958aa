import { setFlagsFromString } from "node:v8";
import { selectBackend } from "../backend/select";
import type { BackendName } from "../ir/allocation";

/** A shorter text is allocated before optimised code would be ready. */
const LARGE_TEXT = 1 << 20;

/**
 * Loads the Wasm module before a large text is parsed, and has V8 optimise all of it on another
 * core meanwhile. By default V8 waits for code to run hot, and a running loop never gets the result.
 */
export function loadBackendEarly(text: string, name: BackendName | undefined): void {
  if (text.length < LARGE_TEXT || name === "js") return;
  setFlagsFromString("--no-wasm-dynamic-tiering");
  setFlagsFromString("--no-wasm-lazy-compilation");
  selectBackend(name);
}
