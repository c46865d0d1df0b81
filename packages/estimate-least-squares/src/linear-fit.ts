import { choleskyInverse, indices, type Rows, scaleMatrix, submatrix, transpose } from "@kalmar/numerics";
import { isDependent, regressionOn, triangleOf } from "./triangle.ts";

/** An ordinary least-squares fit. */
export interface LinearFit {
  readonly coefficients: number[];
  readonly residuals: Float64Array;
  /** That of the coefficients, when the errors have this variance. */
  covariance(variance: number): Rows;
}

/** Regresses y on columns with no missing value. Gives the place of the first dependent column, if there is one. */
export function linearFit(columns: readonly Float64Array[], y: Float64Array): LinearFit | number {
  if (columns.length === 0) return { coefficients: [], residuals: y, covariance: () => [] };
  const R = triangleOf([...columns, y]);
  const dependent = columns.findIndex((_, j) => isDependent(R, j));
  if (dependent >= 0) return dependent;
  const coefficients = regressionOn(R, columns.length, columns.length);
  const residuals = y.slice();
  columns.forEach((column, j) => {
    for (let t = 0; t < y.length; t++) residuals[t] -= coefficients[j] * column[t];
  });
  const covariance = (variance: number): Rows =>
    scaleMatrix(choleskyInverse(transpose(submatrix(R, indices(columns.length)))), variance);
  return { coefficients, residuals, covariance };
}
