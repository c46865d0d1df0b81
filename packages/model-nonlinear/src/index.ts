export type { VolatilityOptions } from "./conditional-variance.ts";
export { egarch } from "./egarch.ts";
export { arch, garch } from "./garch.ts";
export { type StochasticVolatilityOptions, stochasticVolatility } from "./stochastic-volatility.ts";
export { type ThresholdOptions, threshold } from "./threshold/threshold.ts";
