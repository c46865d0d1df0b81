import { channelOf, gridPlaces, type Series, sampling } from "@kalmar/core";
import {
  centred,
  cholesky,
  choleskySolve,
  diagonal,
  dot,
  indices,
  largestInverseRoot,
  type Rows,
  scaleMatrix,
  spreadOver,
  zeros,
} from "@kalmar/numerics";
import { negated, type VarmaMatrices, type VarmaShape } from "./matrices.ts";

/** A start needs no more rows than this, however long the series. */
const MOST_ROWS = 20_000;
/** Relative to the diagonal of the normal equations. It keeps the weights of dependent regressors finite. */
const RIDGE = 1e-8;

/** Each target's least-squares weights and residuals. */
function regress(
  targets: readonly Float64Array[],
  regressors: readonly Float64Array[],
): { weights: Rows; residuals: Float64Array[] } {
  const products = regressors.map((a, i) => regressors.slice(0, i + 1).map((b) => dot(a, b)));
  for (let i = 0; i < products.length; i++) products[i][i] = products[i][i] * (1 + RIDGE) || 1;
  const factor = cholesky(products);
  const weights = targets.map((target) =>
    factor
      ? choleskySolve(
          factor,
          regressors.map((x) => dot(x, target)),
        )
      : regressors.map(() => 0),
  );
  const residuals = targets.map((target, c) => {
    const rest = target.slice();
    regressors.forEach((x, j) => {
      for (let t = 0; t < rest.length; t++) rest[t] -= weights[c][j] * x[t];
    });
    return rest;
  });
  return { weights, residuals };
}

/** The centred channels on their grid. A missing value stands at the mean, which is good enough to start from. */
function gridColumns(series: Series): Float64Array[] {
  const { time, channels } = series;
  const { grid } = sampling(series);
  const places = grid ? gridPlaces(time, grid.step) : indices(time.length);
  return channels.map((_, c) => {
    const column = spreadOver(places, centred(channelOf(series.values, c, channels.length)));
    return column.subarray(0, MOST_ROWS).map((x) => x || 0);
  });
}

/** Every column at lag 1, then at lag 2, and so on, with zeros before the start. */
function lagged(columns: readonly Float64Array[], order: number): Float64Array[] {
  return indices(order).flatMap((lag) =>
    columns.map((column) => column.map((_, t) => (t > lag ? column[t - lag - 1] : 0))),
  );
}

/** The same autoregression with its inverse roots drawn in, if need be, until the largest is `radius`. */
function drawnIn(lags: readonly Rows[], radius: number): Rows[] {
  const shrink = Math.min(1, radius / largestInverseRoot(lags));
  return lags.map((matrix, lag) => scaleMatrix(matrix, shrink ** (lag + 1)));
}

/** The regression of the channels on their own p lags and on q lags of `shocks`, as a stationary, invertible VARMA. */
function regressionStart(
  { p, q, channels: k }: VarmaShape,
  columns: readonly Float64Array[],
  shocks: readonly Float64Array[],
  variances: readonly number[],
): VarmaMatrices {
  const { weights, residuals } = regress(columns, [...lagged(columns, p), ...lagged(shocks, q)]);
  const lags = indices(p + q).map((lag) =>
    lag < p || shocks.length > 0 ? weights.map((row) => row.slice(lag * k, (lag + 1) * k)) : zeros(k),
  );
  // The first p rows were predicted from zeros, so their residuals are far too large when the series is smooth.
  const kept = residuals.map((rest) => rest.subarray(p));
  const covariance = kept.map((a, i) => kept.map((b, j) => dot(a, b) / a.length + (i === j ? 1e-8 * variances[i] : 0)));
  return {
    ar: drawnIn(lags.slice(0, p), 0.995),
    ma: negated(drawnIn(negated(lags.slice(p)), 0.95)),
    covariance: cholesky(covariance) ? covariance : diagonal(variances),
  };
}

/**
 * Start values by Hannan and Rissanen's regression, in which a long autoregression's residuals stand for the
 * innovations. With a moving average, the plain autoregression is a second start.
 */
export function varmaStarts(shape: VarmaShape, series: Series): VarmaMatrices[] {
  const { p, q, channels: k } = shape;
  const columns = gridColumns(series);
  const variances = columns.map((column) => dot(column, column) / column.length || 1);
  const plain = regressionStart(shape, columns, [], variances);
  if (q === 0) return [plain];
  const rows = columns[0].length;
  const long = Math.max(p + 1, Math.min(p + q + Math.ceil(Math.log(rows)), Math.floor(rows / (4 * k))));
  const shocks = regress(columns, lagged(columns, long)).residuals;
  return [regressionStart(shape, columns, shocks, variances), plain];
}
