import {
  addMatrices,
  cholesky,
  choleskyInverse,
  choleskyLogDeterminant,
  choleskySolve,
  congruence,
  dot,
  indices,
  multiply,
  type Rows,
  submatrix,
  transpose,
} from "@kalmar/numerics";

/**
 * target = slope · (state, 1) + noise of this covariance. The first state, each transition and each observation is
 * one of these, so the likelihood of states and values together is that of a set of regressions.
 */
export interface Equation {
  readonly slope: Rows;
  readonly covariance: Rows;
}

/** Sums, over the rows that share an equation, of expectations given the data. e is its noise and z is (state, 1). */
export interface Moments {
  readonly count: number;
  /** Σ E[e eᵀ] */
  readonly noise: Rows;
  /** Σ E[e zᵀ] */
  readonly cross: Rows;
  /** Σ E[z zᵀ] */
  readonly regressors: Rows;
}

/** A target whose noise is less than this share of its variance, given the others', is taken to follow from them. */
const NOISELESS = 1e-10;

/** tr(A Bᵀ). */
export function innerProduct(a: Rows, b: Rows): number {
  return a.reduce((total, row, i) => total + dot(row, b[i]), 0);
}

/** The targets that have noise of their own. Each of the others is an exact function of these and of the state. */
export function noisyTargets(covariance: Rows): number[] {
  const noisy: number[] = [];
  const rest = covariance.map((row) => row.slice());
  for (let k = 0; k < rest.length; k++) {
    if (!(rest[k][k] > NOISELESS * covariance[k][k])) continue;
    noisy.push(k);
    for (let i = k + 1; i < rest.length; i++) {
      const factor = rest[i][k] / rest[k][k];
      for (let j = k + 1; j < rest.length; j++) rest[i][j] -= factor * rest[k][j];
    }
  }
  return noisy;
}

/**
 * A test of whether a change to an equation alters what holds in it exactly. The smoothed states obey the old
 * identities, so they have no density under the new ones, and no EM step can make such a change.
 */
export function breaksIdentity({ covariance }: Equation): (change: Equation) => boolean {
  const noisy = noisyTargets(covariance);
  const factor = cholesky(submatrix(covariance, noisy)) ?? [];
  const identities = indices(covariance.length)
    .filter((target) => !noisy.includes(target))
    .map((target) => ({ target, weights: choleskySolve(factor, submatrix(covariance, [target], noisy)[0]) }));
  const breaks = (change: Rows): boolean =>
    identities.some(({ target, weights }) =>
      change[target].some((entry, column) => {
        const implied = weights.map((weight, i) => weight * change[noisy[i]][column]);
        const size = implied.reduce((total, x) => total + Math.abs(x), Math.abs(entry));
        return Math.abs(implied.reduce((rest, x) => rest - x, entry)) > 1e-6 * size;
      }),
    );
  return (change) => breaks(change.slope) || breaks(change.covariance);
}

/** The equation of some of its targets. */
export function restrict({ slope, covariance }: Equation, targets: readonly number[]): Equation {
  if (targets.length === covariance.length) return { slope, covariance };
  return { slope: targets.map((target) => slope[target]), covariance: submatrix(covariance, targets) };
}

/** The moments of the noise that is left when the slope grows by `change`. */
export function shifted(moments: Moments, change: Rows): Moments {
  if (change.every((row) => row.every((entry) => entry === 0))) return moments;
  const { count, noise, cross, regressors } = moments;
  const mixed = multiply(change, transpose(cross));
  const explained = addMatrices(congruence(change, regressors), addMatrices(mixed, transpose(mixed)), -1);
  return {
    count,
    noise: addMatrices(noise, explained),
    cross: addMatrices(cross, multiply(change, regressors), -1),
    regressors,
  };
}

/** −½ (n log det S + tr S⁻¹ Σ E[e eᵀ]): an equation's share of the expected log-likelihood, but for a constant. */
export function expectedLogDensity(covariance: Rows, { count, noise }: Moments): number {
  const factor = cholesky(covariance);
  if (!factor) return -Infinity;
  return -0.5 * (count * choleskyLogDeterminant(factor) + innerProduct(choleskyInverse(factor), noise));
}
