// What a way to estimate autoregressions must supply, for `fit` and for the plain functions alike.
import type { Series } from "@kalmar/core";
import {
  cholesky,
  choleskyLogDeterminant,
  largestInverseRoot,
  type Rows,
  toPartialCorrelations,
} from "@kalmar/numerics";
import { perfectlyPredictable, type Sample } from "./sample.ts";

/** One order's estimate. */
export interface Solution {
  /** [lag − 1][row][column]. */
  readonly coefficients: Rows[];
  readonly covariance: Rows;
  /** The number of rows behind the estimate. */
  readonly rows: number;
  /** Set when `rows` and `covariance` give no likelihood that compares with the other orders'. */
  readonly needsExactLikelihood?: boolean;
  /** Set when the method itself guarantees it. */
  readonly stationary?: true;
  readonly warnings?: readonly string[];
  /** The sampling covariance of the coefficients, in the order of `coefficients.flat(2)`. */
  coefficientCovariance(): Rows;
}

/**
 * The work that all orders share, done. It throws for an order that the data cannot support.
 * `held` has the values of fixed coefficients, by their place in `coefficients.flat(2)`.
 */
export type Pass = (order: number, held?: ReadonlyMap<number, number>) => Solution;

/** One way to estimate autoregressions. */
export interface AutoregressionMethod {
  /** The value of `method` that chooses it. */
  readonly name: string;
  /** Whether its pass can hold coefficients fixed. */
  readonly holdsCoefficients?: boolean;
  /** Why it cannot serve a series on a grid, as a clause; nothing when it can. */
  refusal?(series: Series): string | undefined;
  /** Makes one pass for the orders up to `highest`, or for as many of them as the data support. */
  pass(sample: Sample, highest: number): Pass;
}

/** ℓ = −½ n (k log 2π + log det Σ + k), the Gaussian likelihood of n residuals whose covariance is Σ. */
export function residualLikelihood({ covariance, rows, coefficients }: Solution): number {
  const factor = cholesky(covariance);
  if (!factor) throw perfectlyPredictable(coefficients.length);
  return -0.5 * rows * (covariance.length * (Math.log(2 * Math.PI) + 1) + choleskyLogDeterminant(factor));
}

/** Whether an estimate has a stationary law. */
export function isStationary({ stationary, coefficients, covariance }: Solution): boolean {
  if (stationary) return true;
  if (covariance.length > 1) return largestInverseRoot(coefficients) < 1;
  return toPartialCorrelations(coefficients.flat(2)) !== undefined;
}
