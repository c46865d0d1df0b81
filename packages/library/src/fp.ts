// The entry point `kalmar/fp`: the library's calls, curried with the data last, giving `Either` in place of throwing.
import {
  type Fit,
  KalmarError,
  type Model,
  type Series,
  type SeriesInput,
  type Specified,
  type Values,
} from "@kalmar/core";
import * as Either from "fp-ts/lib/Either.js";
import * as kalmar from "./index.ts";

/** A call's value on the right, or on the left the `KalmarError` that it would have thrown. */
export type Result<Value> = Either.Either<KalmarError, Value>;

/**
 * The result of any call, such as one that makes a model. An error that is no `KalmarError` is a bug, and is thrown.
 *
 * @example
 * attempt(() => arma(p, q))
 */
export function attempt<Value>(call: () => Value): Result<Value> {
  try {
    return Either.right(call());
  } catch (error) {
    if (error instanceof KalmarError) return Either.left(error);
    throw error;
  }
}

/**
 * Checks a series, copies it and sorts it by time.
 *
 * @example
 * series({ time, values })
 */
export function series(input: SeriesInput): Result<Series> {
  return attempt(() => kalmar.series(input));
}

/**
 * A series' log-likelihood at given parameters.
 *
 * @example
 * pipe(values, logLikelihood(ar(1), { ar1: 0.5, sigma2: 1, mean: 0 }))
 */
export function logLikelihood<Name extends string>(
  model: Model<Name>,
  parameters: Values<NoInfer<Name>> & { readonly mean?: number },
): (series: SeriesInput) => Result<number> {
  return (input) => attempt(() => kalmar.logLikelihood(model, parameters, input));
}

/**
 * Estimates a model's parameters from a series.
 *
 * @example
 * pipe(values, fit(ar(2), { method: "burg" }))
 */
export function fit<Name extends string>(
  model: Model<Name>,
  options?: kalmar.FitOptions<NoInfer<Name>>,
): (series: SeriesInput) => Result<Fit<Name>> {
  return (input) => attempt(() => kalmar.fit(model, input, options));
}

/**
 * Fits each model to a series, and picks the best by a criterion.
 *
 * @example
 * pipe(values, select([ar(1), ar(2)], { criterion: "bic" }))
 */
export function select(
  models: readonly Model[],
  options?: kalmar.SelectOptions,
): (series: SeriesInput) => Result<kalmar.Selection> {
  return (input) => attempt(() => kalmar.select(models, input, options));
}

/**
 * A fit's future observations.
 *
 * @example
 * pipe(fitted, forecast({ steps: 12 }))
 */
export function forecast(options?: kalmar.ForecastOptions): (specified: Specified) => Result<kalmar.Forecast> {
  return (specified) => attempt(() => kalmar.forecast(specified, options));
}

/**
 * A fit's one-step predictions and filtered states.
 *
 * @example
 * pipe(fitted, filter({ form: "square-root" }))
 */
export function filter(options?: kalmar.FilterOptions): (specified: Specified) => Result<kalmar.Filtered> {
  return (specified) => attempt(() => kalmar.filter(specified, options));
}

/**
 * A fit's signal and components, given all the data.
 *
 * @example
 * pipe(fitted, smooth({ at: [10, 10.5] }))
 */
export function smooth(options?: kalmar.SmoothOptions): (specified: Specified) => Result<kalmar.Smoothed> {
  return (specified) => attempt(() => kalmar.smooth(specified, options));
}

/**
 * Paths from a fit, or from a model with its parameters.
 *
 * @example
 * pipe(fitted, simulate({ steps: 100, seed: 1 }))
 */
export function simulate(options?: kalmar.SimulateOptions): (specified: Specified) => Result<kalmar.Simulated> {
  return (specified) => attempt(() => kalmar.simulate(specified, options));
}

/**
 * A fit that has taken in more observations.
 *
 * @example
 * pipe(fitted, update([4.2, 3.9]))
 */
export function update(more: SeriesInput): <Name extends string>(fitted: Fit<Name>) => Result<Fit<Name>> {
  return (fitted) => attempt(() => kalmar.update(fitted, more));
}

/** What `spectrum` gives, before it has its series or its fit. */
interface SpectrumOf {
  (series: SeriesInput): Result<kalmar.Periodogram>;
  (specified: Specified): Result<kalmar.ModelSpectrum & Partial<kalmar.CrossSpectrum>>;
}

/**
 * The spectrum of a series or of a fit.
 *
 * @example
 * spectrum({ daniell: [3, 5] })(values)
 */
export function spectrum(options?: kalmar.PeriodogramOptions & kalmar.ModelSpectrumOptions): SpectrumOf {
  return ((source: Specified) => attempt(() => kalmar.spectrum(source, options))) as SpectrumOf;
}

/**
 * The checks of a fit's residuals, or of a series.
 *
 * @example
 * pipe(fitted, diagnose({ lags: 24 }))
 */
export function diagnose(
  options?: kalmar.DiagnoseOptions,
): (source: Specified | SeriesInput) => Result<kalmar.Diagnosis> {
  return (source) => attempt(() => kalmar.diagnose(source, options));
}

/**
 * Chooses a model for a series, and fits it.
 *
 * @example
 * pipe(values, autoFit({ period: 12 }))
 */
export function autoFit(options?: kalmar.AutoFitOptions): (series: SeriesInput) => Result<Fit> {
  return (input) => attempt(() => kalmar.autoFit(input, options));
}

/**
 * A model's rolling-origin forecast errors on a series.
 *
 * @example
 * pipe(values, backtest(ar(2), { steps: 3 }))
 */
export function backtest(
  model: Model | "auto",
  options?: kalmar.BacktestOptions,
): (series: SeriesInput) => Result<kalmar.Backtest> {
  return (input) => attempt(() => kalmar.backtest(model, input, options));
}
