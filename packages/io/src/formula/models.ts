import { type Model, noise } from "@kalmar/core";
import {
  ar,
  arch,
  arima,
  arma,
  car,
  carma,
  cycle,
  czar,
  drift,
  egarch,
  garch,
  level,
  periodic,
  regression,
  seasonal,
  smoothTrend,
  stochasticVolatility,
  threshold,
  transfer,
  trend,
  varma,
} from "@kalmar/library";

/** How a formula calls one model function. */
export interface ModelCall {
  readonly make: (...values: never[]) => Model;
  /** The names of its arguments, in order. `name?` may be left out, and `...name` takes any number. */
  readonly takes: readonly string[];
  /** Whether an options object follows them. The function itself checks the names in it. */
  readonly options?: boolean;
  /** Which arguments a range passes over, because they make no model. */
  readonly skips?: (...values: never[]) => boolean;
}

/** The built-in models, by their names in a formula. A new model is one more line. */
export const MODELS: Readonly<Record<string, ModelCall>> = {
  noise: { make: noise, takes: [] },
  car: { make: car, takes: ["p"] },
  czar: { make: czar, takes: ["p"], options: true },
  carma: { make: carma, takes: ["p", "q"], skips: (p: number, q: number) => q >= p },
  ar: { make: ar, takes: ["p"] },
  arma: { make: arma, takes: ["p", "q"] },
  arima: { make: arima, takes: ["p", "d", "q"], options: true },
  transfer: { make: transfer, takes: ["column"], options: true },
  level: { make: level, takes: [] },
  trend: { make: trend, takes: [] },
  smoothTrend: { make: smoothTrend, takes: [] },
  seasonal: { make: seasonal, takes: ["seasons"] },
  periodic: { make: periodic, takes: ["period", "harmonics?"] },
  cycle: { make: cycle, takes: [] },
  regression: { make: regression, takes: ["...columns"], options: true },
  drift: { make: drift, takes: [] },
  varma: { make: varma, takes: ["p", "q?"], options: true },
  arch: { make: arch, takes: ["p?"], options: true },
  garch: { make: garch, takes: ["p?", "q?"], options: true },
  egarch: { make: egarch, takes: ["p?", "q?"], options: true },
  stochasticVolatility: { make: stochasticVolatility, takes: [], options: true },
  threshold: { make: threshold, takes: ["low", "high?"], options: true },
};
