import { defineConfig } from "vite";
import { kernelModules } from "../kernel-modules.js";

export default defineConfig({
  // Relative addresses let the built page be served from any folder.
  base: "./",
  plugins: [kernelModules()],
  worker: { format: "es", plugins: () => [kernelModules()] },
  build: { outDir: "../build/playground", emptyOutDir: true, assetsInlineLimit: 0 },
  server: { host: "127.0.0.1" },
  preview: { host: "127.0.0.1" },
});
