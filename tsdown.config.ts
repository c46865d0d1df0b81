// Run through `npm run build`, which sets the two variables and swaps the result into dist/.
import { defineConfig, type Rolldown, type UserConfig } from "tsdown";
import { thirdPartyNotices } from "./scripts/notices.mjs";

const { KALMAR_OUT: outDir = "dist", KALMAR_COMPLETE: complete = "1" } = process.env;

/** The public entry points. They are built together, so that they share one copy of everything. */
const entry = {
  index: "packages/library/src/index.ts",
  fp: "packages/library/src/fp.ts",
  io: "packages/io/src/public.ts",
  report: "packages/report/src/index.ts",
  batch: "packages/batch/src/index.ts",
};

/** Lets a user's bundler drop the CommonJS libraries that their imports do not reach. */
const pureRequires: Rolldown.Plugin = {
  name: "pure-requires",
  renderChunk: (code) => code.replaceAll(/__toESM\((require_[\w$]+\(\))/g, "__toESM(/* @__PURE__ */ $1"),
};

/** The ES modules of fp-ts, of which only what is used stays. Node itself can load only its CommonJS. */
const fpTsModules: Rolldown.Plugin = {
  name: "fp-ts-modules",
  resolveId: {
    filter: { id: /^fp-ts\/lib\// },
    handler(id, importer) {
      return this.resolve(id.replace("/lib/", "/es6/"), importer);
    },
  },
};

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
  outputOptions: { chunkFileNames: "chunks/[name]-[hash].js" },
  checks: { pluginTimings: false },
  // fp-ts is a dependency for the sake of its types alone.
  deps: { neverBundle: [/^node:/], alwaysBundle: [/^fp-ts\//], onlyBundle: false },
} satisfies UserConfig;

const modules: UserConfig = {
  ...shared,
  entry: { ...entry, command: "packages/cli/src/main.ts" },
  plugins: [fpTsModules, pureRequires, thirdPartyNotices()],
};

const commonJs: UserConfig = {
  ...shared,
  format: "cjs",
  outputOptions: { chunkFileNames: "chunks/[name]-[hash].cjs" },
  plugins: [fpTsModules],
};

const types: UserConfig = {
  ...shared,
  dts: { emitDtsOnly: true },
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
