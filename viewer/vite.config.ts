import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

// dist/viewer is what `polder view` serves, and is also a static site that works under any path.
export default defineConfig({
  root: fileURLToPath(new URL(".", import.meta.url)),
  base: "./",
  logLevel: "error",
  worker: { format: "es" },
  build: {
    outDir: "../dist/viewer",
    emptyOutDir: true,
    target: "es2023",
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1500,
    reportCompressedSize: false,
    license: { fileName: "licences.md" },
  },
});
