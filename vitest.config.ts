import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

export default defineConfig({
  // Tests reach every package by name, whichever package they sit in.
  resolve: { alias: [{ find: /^@kalmar\/([\w-]+)$/, replacement: `${packages}/$1/src/index.ts` }] },
  test: { include: ["packages/*/src/**/*.test.ts", "test/**/*.test.ts"], testTimeout: 120_000 },
});
