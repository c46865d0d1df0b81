export {
  type CorrelationOptions,
  type Correlations,
  checkLags,
  correlations,
} from "./correlation/correlations.ts";
export { pairedProducts } from "./correlation/lagged-products.ts";
export { type DecomposeOptions, type Decomposition, decompose } from "./decomposition/decompose.ts";
export { seasonOf } from "./decomposition/season.ts";
export { seasonalStrength } from "./decomposition/strength.ts";
export { blockAverages } from "./filters/blocks.ts";
export { type DifferenceOptions, difference, undifference } from "./filters/difference.ts";
export { delayEmbedding } from "./filters/embedding.ts";
export { exponentialSmoothing } from "./filters/exponential.ts";
export {
  type FrequencyResponse,
  frequencyResponse,
  type LinearFilter,
} from "./filters/frequency-response.ts";
export { type MovingAverageOptions, movingAverage } from "./filters/moving-average.ts";
export { detrend } from "./filters/polynomial-trend.ts";
export { nonuniformTransform } from "./fourier/nonuniform.ts";
export { powerOfTwoFrom, radixTransform } from "./fourier/transform.ts";
export { channelColumns } from "./grid.ts";
export { checkLevel, refuseOptions } from "./options.ts";
export { kpss } from "./significance/kpss.ts";
export { type ResidualChecks, type UsedDegrees, type Whiteness, whiteness } from "./significance/whiteness.ts";
export { highestFrequency } from "./spectrum/frequency-range.ts";
export { periodogramPeaks } from "./spectrum/peaks.ts";
export { periodogram, periodogramOptions } from "./spectrum/periodogram.ts";
export type * from "./spectrum/types.ts";
