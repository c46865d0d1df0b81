/** The source of each public entry point: `index` is `kalmar`, and `io` is `kalmar/io`. */
export const ENTRY_POINTS = {
  index: "packages/library/src/index.ts",
  fp: "packages/library/src/fp.ts",
  io: "packages/io/src/public.ts",
  report: "packages/report/src/index.ts",
  batch: "packages/batch/src/index.ts",
};

/** What a user writes to import an entry point. */
export function specifierOf(entry) {
  return entry === "index" ? "kalmar" : `kalmar/${entry}`;
}
