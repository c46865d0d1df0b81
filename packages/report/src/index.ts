// The entry point `kalmar/report`. All of it is promised for good, and none of it needs Node or a browser's document.
export type { Reportable } from "./contents/kinds.ts";
export type { PlotKind } from "./contents/part.ts";
export { type PlotOptions, plot } from "./plot.ts";
export { type ReportOptions, report } from "./report.ts";
