import type { Estimator, Series, SeriesInput } from "@kalmar/core";
import { cholesky, choleskyInverse, indices, laggedDot, type Rows } from "@kalmar/numerics";
import { autoregressionEstimator } from "./estimator.ts";
import { latticeSolution } from "./lattice-solution.ts";
import { levinsonWhileDefinite } from "./levinson.ts";
import type { AutoregressionMethod, Pass } from "./method.ts";
import { type Autoregressions, type CentringOptions, everyOrder } from "./orders.ts";
import { hasGaps, perfectlyPredictable, rowsNeeded, type Sample, tooFewRows } from "./sample.ts";
import { coefficientPlaces } from "./standard-errors.ts";
import { whittleRecursion } from "./whittle-recursion.ts";

/** [lag][i][j]: Σ yᵢ[t] yⱼ[t − lag] / n. Dividing by n at every lag keeps the sequence positive definite. */
function sampleAutocovariance({ columns, length }: Sample, lags: number): Rows[] {
  return indices(lags + 1).map((lag) =>
    columns.map((now) => columns.map((then) => laggedDot(now, then, lag) / length)),
  );
}

/** Σ ⊗ Γ⁻¹ / n, where Γ is the covariance of `order` successive rows, latest first. */
function vectorCoefficientCovariance(autocovariance: Rows[], covariance: Rows, order: number, rows: number): Rows {
  const k = covariance.length;
  const lagged = indices(order).flatMap((lag) => indices(k).map((column) => ({ lag, column })));
  const factor = cholesky(
    lagged.map((a) =>
      lagged.map((b) =>
        b.lag >= a.lag
          ? autocovariance[b.lag - a.lag][a.column][b.column]
          : autocovariance[a.lag - b.lag][b.column][a.column],
      ),
    ),
  );
  if (!factor) throw perfectlyPredictable(order);
  const inverse = choleskyInverse(factor);
  const places = coefficientPlaces(order, k);
  return places.map((a) => places.map((b) => (covariance[a.row][b.row] * inverse[a.regressor][b.regressor]) / rows));
}

function yuleWalkerPass(sample: Sample, highest: number): Pass {
  const { length: rows, channels } = sample;
  const k = channels.length;
  const supported = Math.max(0, Math.min(highest, Math.floor((rows - 1) / k) - 1));
  const autocovariance = sampleAutocovariance(sample, supported);
  const check = (order: number, reached: number): void => {
    if (rows < rowsNeeded(order, k)) throw tooFewRows(order, k, rows);
    if (order >= reached) throw perfectlyPredictable(reached);
  };
  if (k === 1) {
    const found = levinsonWhileDefinite(autocovariance.flat(2), supported);
    return (order) => {
      check(order, found.variances.length);
      return latticeSolution(found, order, rows);
    };
  }
  const { coefficients, covariances } = whittleRecursion(autocovariance, supported);
  return (order) => {
    check(order, covariances.length);
    return {
      coefficients: coefficients[order],
      covariance: covariances[order],
      rows,
      stationary: true,
      coefficientCovariance: () => vectorCoefficientCovariance(autocovariance, covariances[order], order, rows),
    };
  };
}

const YULE_WALKER: AutoregressionMethod = {
  name: "yule-walker",
  // Zeros in the gaps would shrink every correlation, and pairwise sums need not be positive definite.
  refusal: (series: Series) => (hasGaps(series) ? "it needs a series with no gaps or missing values" : undefined),
  pass: yuleWalkerPass,
};

/** The method `"yule-walker"` of `fit` and `select`, for one channel or several. */
export const yuleWalkerEstimator: Estimator = autoregressionEstimator([YULE_WALKER]);

/**
 * The Yule-Walker estimates of every order up to `order`, by Levinson's recursion. They are always stationary.
 *
 * @example
 * yuleWalker(values, 20).best.coefficients
 */
export function yuleWalker(series: SeriesInput, order: number, options: CentringOptions = {}): Autoregressions {
  return everyOrder("yuleWalker", YULE_WALKER, series, order, options);
}
