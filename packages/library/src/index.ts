export {
  blockAverages,
  type CorrelationOptions,
  type Correlations,
  correlations,
  type DecomposeOptions,
  type Decomposition,
  type DifferenceOptions,
  decompose,
  delayEmbedding,
  detrend,
  difference,
  exponentialSmoothing,
  type FourierSpectrum,
  type FrequencyResponse,
  frequencyResponse,
  type LinearFilter,
  type LombScargleSpectrum,
  type MovingAverageOptions,
  movingAverage,
  type PairSpectrum,
  type Periodogram,
  type PeriodogramOptions,
  type ResidualChecks,
  undifference,
} from "@kalmar/analysis";
export { type BurgOptions, burg } from "@kalmar/estimate-burg";
export {
  type ChangePoint,
  type ChangePointOptions,
  leastSquares,
  type Segment,
  type Segmentation,
  type SegmentOptions,
  segment,
  vectorLeastSquares,
} from "@kalmar/estimate-least-squares";
export {
  type Autoregressions,
  type LevinsonResult,
  levinson,
  type VectorAutoregressions,
  vectorYuleWalker,
  type WhittleResult,
  whittleRecursion,
  yuleWalker,
} from "@kalmar/estimate-levinson";
export { type ArimaOptions, ar, arima, arma, type Lags, type TransferOptions, transfer } from "@kalmar/model-arma";
export { type CzarOptions, car, czar } from "@kalmar/model-car";
export { carma, type Root } from "@kalmar/model-carma";
export { arch, egarch, garch, threshold } from "@kalmar/model-nonlinear";
export { cycle, drift, level, periodic, regression, seasonal, smoothTrend, trend } from "@kalmar/model-structural";
export { type VarmaOptions, varma } from "@kalmar/model-varma";
export { type CrossSpectrum, type CrossSpectrumOptions, crossSpectrum } from "./cross-spectrum.ts";
