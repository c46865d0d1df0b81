import type { Values } from "@kalmar/core";

/** The shape of a two-regime autoregression. */
export interface Regimes {
  /** For the low regime and the high one: the names of its constant and coefficients. */
  readonly names: readonly [readonly string[], readonly string[]];
  readonly delay: number;
  /** The number of earlier values that a prediction reads. */
  readonly lags: number;
  /** The least share of the rows that each regime keeps in the search for a threshold. */
  readonly trim: number;
}

/** The mean of `values[t]` given the values before it. */
export type Skeleton = (values: Float64Array, t: number) => number;

/** The piecewise linear map at given parameters. */
export function skeletonOf({ names, delay }: Regimes, parameters: Values): Skeleton {
  const [low, high] = names.map((regime) => Float64Array.from(regime, (name) => parameters[name]));
  const { threshold } = parameters;
  return (values, t) => {
    const coefficients = values[t - delay] <= threshold ? low : high;
    let mean = coefficients[0];
    for (let lag = 1; lag < coefficients.length; lag++) mean += coefficients[lag] * values[t - lag];
    return mean;
  };
}

/** The rows, up to the one past the end, whose last `lags` values are all present. */
export function predictableRows(values: Float64Array, lags: number): number[] {
  const rows: number[] = [];
  let run = 0;
  for (let t = 0; t < values.length; t++) {
    run = Number.isNaN(values[t]) ? 0 : run + 1;
    if (run >= lags) rows.push(t + 1);
  }
  return rows;
}

/** The rows that count in the likelihood: predictable, and present themselves. */
export function completeRows(values: Float64Array, lags: number): number[] {
  return predictableRows(values, lags + 1).map((next) => next - 1);
}
