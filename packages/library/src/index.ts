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
  type Periodogram,
  type PeriodogramOptions,
  undifference,
} from "@kalmar/analysis";
export {
  between,
  type Context,
  controllerHessenberg,
  createFilter,
  defineModel,
  type ErrorCode,
  type Filtered,
  type FilterForm,
  type FilterOptions,
  type Fit,
  type Forecast,
  filter,
  KalmarError,
  logLikelihood,
  type Model,
  type ModelDefinition,
  noise,
  type Optimizer,
  observerHessenberg,
  type Parameter,
  type ParameterBlock,
  type Predictor,
  type Progress,
  positive,
  real,
  type Series,
  type SeriesInput,
  type Simulated,
  type SimulateOptions,
  type Smoothed,
  type SmoothOptions,
  type Specified,
  type StateSpace,
  type Step,
  type StreamingFilter,
  series,
  simulate,
  smooth,
  sum,
  update,
} from "@kalmar/core";
export { type BurgOptions, burg } from "@kalmar/estimate-burg";
export {
  type ChangePoint,
  type ChangePointOptions,
  leastSquares,
  type Segmentation,
  type SegmentOptions,
  segment,
} from "@kalmar/estimate-least-squares";
export {
  type Autoregressions,
  type LevinsonResult,
  levinson,
  yuleWalker,
} from "@kalmar/estimate-levinson";
export {
  type ArimaOptions,
  ar,
  arima,
  arma,
  type TransferOptions,
  transfer,
} from "@kalmar/model-arma";
export {
  type Coefficients,
  type CoefficientsInput,
  type CzarOptions,
  car,
  convertCoefficients,
  czar,
  type OrderStatistics,
  orderStatistics,
} from "@kalmar/model-car";
export { carma, type Root } from "@kalmar/model-carma";
export { arch, egarch, garch, stochasticVolatility, threshold } from "@kalmar/model-nonlinear";
export { cycle, drift, level, periodic, regression, seasonal, smoothTrend, trend } from "@kalmar/model-structural";
export { type VarmaOptions, varma } from "@kalmar/model-varma";
export { type ArmaProperties, armaProperties } from "./arma-properties.ts";
export { type AutoFitOptions, autoFit } from "./auto/auto-fit.ts";
export { type Autocovariance, type AutocovarianceOptions, autocovariance } from "./autocovariance.ts";
export { type Backtest, type BacktestOptions, backtest } from "./backtest/backtest.ts";
export { type ForecastLastOptions, forecastLast, type LastForecast } from "./continuous/forecast-last.ts";
export { rescaleTime } from "./continuous/rescale-time.ts";
export { type SimulateSpectralOptions, simulateSpectral } from "./continuous/simulate-spectral.ts";
export type { CrossSpectrum } from "./cross-spectrum.ts";
export { type DiagnoseOptions, type Diagnosis, diagnose } from "./diagnose.ts";
export { type FitOptions, fit } from "./fit.ts";
export { type ForecastOptions, forecast } from "./forecast.ts";
export { type LikelihoodRatio, likelihoodRatio } from "./likelihood-ratio.ts";
export type { ModelSpectrum, ModelSpectrumOptions } from "./model-spectrum.ts";
export { type Selection, type SelectOptions, select } from "./select.ts";
export { spectrum } from "./spectrum.ts";
