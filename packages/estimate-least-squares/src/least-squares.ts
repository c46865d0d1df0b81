import { channelLabel, checkLimit, type Estimator, KalmarError, LIMITS, type SeriesInput } from "@kalmar/core";
import {
  type AutoregressionMethod,
  type Autoregressions,
  autoregressionEstimator,
  type CentringOptions,
  coefficientPlaces,
  everyOrder,
  type Pass,
  perfectlyPredictable,
  rowsNeeded,
  type Sample,
  type Solution,
  tooFewRows,
  usableRows,
} from "@kalmar/estimate-levinson";
import { dot, filled, forwardSubstitute, indices, type Rows, transpose } from "@kalmar/numerics";
import { backSubstitute, isDependent, lagTriangle, regressionOn, triangleOf } from "./triangle.ts";

/** One channel's regression on the lagged values. */
interface Equation {
  /** By regressor, the fixed ones included. */
  readonly coefficients: readonly number[];
  /** In the triangle's coordinates, which keep inner products. */
  readonly residual: readonly number[];
  /** The weights w with which an estimated coefficient is wᵀy, in those coordinates. Nothing for a fixed one. */
  weights(regressor: number): number[] | undefined;
}

/** Regresses column `target` of a triangle on its first `count` columns, with the `held` coefficients given. */
function regress(
  R: Rows,
  columns: Rows,
  count: number,
  target: number,
  held: ReadonlyMap<number, number>,
  dependent: (regressor: number) => KalmarError,
): Equation {
  const free = indices(count).filter((j) => !held.has(j));
  const coefficients = indices(count).map((j) => held.get(j) ?? 0);
  const remainder = (): number[] => R.map((row) => row[target] - dot(coefficients, row));
  // With nothing held the regressors are the leading columns, which are a triangle already.
  const [own, at] =
    held.size === 0 ? [R, target] : [triangleOf([...free.map((j) => columns[j]), remainder()]), free.length];
  free.forEach((j, n) => {
    if (isDependent(own, n)) throw dependent(j);
  });
  regressionOn(own, free.length, at).forEach((x, n) => {
    coefficients[free[n]] = x;
  });
  let lower: Rows | undefined;
  const weights = (regressor: number): number[] | undefined => {
    if (held.has(regressor)) return undefined;
    // w = X (XᵀX)⁻¹ e
    lower ??= transpose(own).slice(0, free.length);
    const solved = backSubstitute(
      own,
      forwardSubstitute(
        lower,
        free.map((j) => +(j === regressor)),
      ),
    );
    const spread = filled(count);
    for (let n = 0; n < free.length; n++) spread[free[n]] = solved[n];
    return R.slice(0, count).map((row) => dot(spread, row));
  };
  return { coefficients, residual: remainder(), weights };
}

function solve(
  R: Rows,
  columns: Rows,
  channels: readonly string[],
  rows: number,
  order: number,
  held: ReadonlyMap<number, number>,
): Solution {
  const k = channels.length;
  const dependent = (regressor: number): KalmarError =>
    new KalmarError(
      "collinear",
      `${channelLabel(channels, regressor % k)} at lag ${Math.floor(regressor / k) + 1} is a linear combination of the other lagged ` +
        "values. Use a lower order, or take out the deterministic part.",
    );
  const places = coefficientPlaces(order, k);
  const equations = channels.map((_, c) => {
    const own = [...held].filter(([place]) => places[place].row === c);
    const byRegressor = new Map(own.map(([place, value]) => [places[place].regressor, value]));
    return regress(R, columns, k * order, R.length - k + c, byRegressor, dependent);
  });
  const spread = triangleOf(equations.map(({ residual }) => residual));
  const exact = spread.findIndex(
    (row, c) => row[c] ** 2 <= 1e-24 * dot(columns[R.length - k + c], columns[R.length - k + c]),
  );
  if (exact >= 0) throw perfectlyPredictable(order, channelLabel(channels, exact));

  const covariance = equations.map((a) => equations.map((b) => dot(a.residual, b.residual) / rows));
  return {
    coefficients: indices(order).map((lag) =>
      equations.map(({ coefficients }) => coefficients.slice(lag * k, (lag + 1) * k)),
    ),
    covariance,
    rows,
    coefficientCovariance() {
      const weights = places.map(({ row, regressor }) => equations[row].weights(regressor));
      return weights.map((a, m) =>
        weights.map((b, n) => (a && b ? covariance[places[m].row][places[n].row] * dot(a, b) : 0)),
      );
    },
  };
}

function leastSquaresPass(sample: Sample, highest: number): Pass {
  const k = sample.channels.length;
  // Every order is fitted to the rows of the highest one that has enough, so that their likelihoods compare.
  let [supported, rows] = [highest, usableRows(sample, highest)];
  while (supported > 0 && rows.length < rowsNeeded(supported, k)) rows = usableRows(sample, --supported);
  checkLimit("The number of lagged values in an equation", k * supported, LIMITS.states);
  const R = lagTriangle(sample.columns, supported, rows);
  const columns = transpose(R);

  const warnings: string[] = [];
  if (rows.length < sample.length - supported) {
    warnings.push(
      `Least squares used ${rows.length} of ${sample.length} rows: those that are complete, as are the ${supported} ` +
        "before them. Maximum likelihood uses every value.",
    );
  }
  if (rows.length < 3 * k * supported) {
    warnings.push(
      `Order ${supported} leaves ${rows.length} rows for ${k * supported} coefficients in an equation, so the ` +
        "variances are too small and AIC favours high orders. Use a lower order.",
    );
  }
  return (order, held = new Map()) => {
    if (order > supported || rows.length < rowsNeeded(order, k)) {
      const kind = order > 0 ? `rows that follow ${order} others with no gap` : "complete rows";
      throw tooFewRows(order, k, usableRows(sample, order).length, kind);
    }
    return { ...solve(R, columns, sample.channels, rows.length, order, held), warnings };
  };
}

const LEAST_SQUARES: AutoregressionMethod = { name: "least-squares", holdsCoefficients: true, pass: leastSquaresPass };

/** The method `"least-squares"` of `fit` and `select` for autoregressions. It accepts gaps and fixed coefficients. */
export const leastSquaresEstimator: Estimator = autoregressionEstimator([LEAST_SQUARES]);

/**
 * The least-squares autoregressions of every order up to `order`, from one Householder reduction.
 * All are fitted to the same rows, those after the first `order`. They need not be stationary.
 *
 * @example
 * leastSquares(values, 20).best.coefficients
 */
export function leastSquares(series: SeriesInput, order: number, options: CentringOptions = {}): Autoregressions {
  return everyOrder("leastSquares", LEAST_SQUARES, series, order, options);
}
