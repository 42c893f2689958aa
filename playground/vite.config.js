import { defineConfig } from "vite";
import { kernelModules } from "../kernel-modules.js";

// Isolation from other sites gives the benchmark a finer clock.
const server = {
  host: "127.0.0.1",
  headers: {
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Embedder-Policy": "require-corp",
  },
};

export default defineConfig({
  // Relative addresses let the built page be served from any folder.
  base: "./",
  plugins: [kernelModules()],
  worker: { format: "es", plugins: () => [kernelModules()] },
  build: { outDir: "../build/playground", emptyOutDir: true, assetsInlineLimit: 0 },
  server,
  preview: server,
});
