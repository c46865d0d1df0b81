// Run through `npm run build`, which sets the two variables and swaps the result into dist/.
import { defineConfig, type UserConfig } from "tsdown";
import { ENTRY_POINTS as entry } from "./scripts/entry-points.mjs";
import { leanDependencies } from "./scripts/lean-dependencies.mjs";
import { thirdPartyNotices } from "./scripts/notices.mjs";

const { KALMAR_OUT: outDir = "dist", KALMAR_COMPLETE: complete = "1" } = process.env;

// The doc comments are in the declarations and the licences in their own file. Here they would only slow the start.
const comments = { annotation: true, jsdoc: false, legal: false };

// The entry points are built together, so that they share one copy of everything.
// The root's `dependencies` and `peerDependencies` stay outside; everything else is bundled.
const shared = {
  entry,
  outDir,
  clean: false,
  dts: false,
  logLevel: "warn",
  platform: "neutral",
  target: "es2022",
  inputOptions: { resolve: { mainFields: ["module", "main"] } },
  outputOptions: { chunkFileNames: "chunks/[name]-[hash].js", comments },
  checks: { pluginTimings: false },
  // fp-ts is a dependency for the sake of its types alone.
  deps: { neverBundle: [/^node:/], alwaysBundle: [/^fp-ts\//], onlyBundle: false },
} satisfies UserConfig;

const modules: UserConfig = {
  ...shared,
  entry: { ...entry, command: "packages/cli/src/main.ts", "batch-thread": "packages/batch/src/thread.ts" },
  plugins: [...leanDependencies, thirdPartyNotices()],
};

const commonJs: UserConfig = {
  ...shared,
  format: "cjs",
  outputOptions: { chunkFileNames: "chunks/[name]-[hash].cjs", comments },
  plugins: leanDependencies,
};

const types: UserConfig = {
  ...shared,
  outputOptions: { chunkFileNames: shared.outputOptions.chunkFileNames },
  dts: { emitDtsOnly: true, eager: true },
  deps: { neverBundle: [/^node:/], onlyBundle: false },
  plugins: [
    {
      // The same declarations serve `require`, which finds them only under its own extensions.
      name: "common-js-types",
      generateBundle: {
        order: "post",
        handler(_, bundle) {
          for (const chunk of Object.values(bundle)) {
            if (chunk.type !== "chunk" || !chunk.fileName.endsWith(".d.ts")) continue;
            const source = chunk.code.replaceAll(/((?:from |import ?\(?)"\.[^"]*)\.js"/g, '$1.cjs"');
            this.emitFile({ type: "asset", fileName: chunk.fileName.replace(/ts$/, "cts"), source });
          }
        },
      },
    },
  ],
};

export default defineConfig(complete ? [modules, commonJs, types] : [modules]);
