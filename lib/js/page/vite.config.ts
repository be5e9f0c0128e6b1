import { defineConfig } from "vite";

export default defineConfig({
  base: "./",
  worker: { format: "es" },
  build: { outDir: "../../../build/page", emptyOutDir: true, modulePreload: false, assetsInlineLimit: 0 },
});
