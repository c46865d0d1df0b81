export { cycle } from "./cycle.ts";
export { periodic } from "./periodic.ts";
export { drift, regression } from "./regression.ts";
export { seasonal } from "./seasonal.ts";
export { level, smoothTrend, trend } from "./trend.ts";
