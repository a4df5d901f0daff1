import tailwindcss from "@tailwindcss/vite";
import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

export default defineConfig({
  plugins: [react(), tailwindcss()],
  build: {
    outDir: "../../dist/dashboard",
    emptyOutDir: true,
    chunkSizeWarningLimit: 700,
    rolldownOptions: { checks: { ineffectiveChunkOptimization: false } },
  },
});
