import {
  addMatrices,
  cholesky,
  choleskyInverse,
  choleskySolve,
  filled,
  identity,
  multiply,
  type Rows,
  submatrix,
  transpose,
  zeros,
} from "@kalmar/numerics";
import { type Equation, innerProduct, type Moments, noisyTargets } from "./equation.ts";

/** One equation at the current parameters, with its derivative by each one that moves it. */
export interface Linearised {
  readonly covariance: Rows;
  readonly moments: Moments;
  readonly derivatives: readonly (Equation | undefined)[];
}

// score[i] = tr Aᵢᵀ S⁻¹ Σ E[e zᵀ] + ½ tr S⁻¹ Sᵢ (S⁻¹ Σ E[e eᵀ] − n I)
// information[i][j] = tr Aᵢᵀ S⁻¹ Aⱼ Σ E[z zᵀ] + ½ n tr S⁻¹ Sᵢ S⁻¹ Sⱼ
function accumulate({ covariance, moments, derivatives }: Linearised, score: number[], information: Rows): void {
  const factor = derivatives.some(Boolean) && cholesky(covariance);
  if (!factor) return;
  const precision = choleskyInverse(factor);
  const excess = addMatrices(multiply(moments.noise, precision), identity(precision.length), -moments.count);
  const moving = derivatives.flatMap((derivative, index) => {
    if (!derivative) return [];
    const [weighted, relative] = [multiply(precision, derivative.slope), multiply(precision, derivative.covariance)];
    const spread = multiply(derivative.slope, moments.regressors);
    return { index, weighted, spread, relative, transposed: transpose(relative) };
  });
  for (const a of moving) {
    score[a.index] += innerProduct(a.weighted, moments.cross) + 0.5 * innerProduct(a.relative, excess);
    for (const b of moving) {
      information[a.index][b.index] +=
        innerProduct(a.weighted, b.spread) + 0.5 * moments.count * innerProduct(a.relative, b.transposed);
    }
  }
}

/**
 * One step of Fisher scoring on the expected log-likelihood, for `count` parameters.
 *
 * The step is the closed-form maximum wherever there is one, which is why no formula is written out. For coefficients
 * that enter the slopes linearly it is generalised least squares. For variances that scale a block of a covariance,
 * or that are its free entries, it is the mean squared noise (Szatrowski, 1980).
 */
export function scoringStep(equations: readonly Linearised[], count: number): number[] {
  const [score, information] = [filled(count), zeros(count)];
  for (const equation of equations) accumulate(equation, score, information);
  // A parameter whose effect the others can mimic stays where it is.
  const identified = noisyTargets(information);
  const factor = cholesky(submatrix(information, identified));
  const step = filled(count);
  if (!factor) return step;
  const solved = choleskySolve(factor, submatrix([score], [0], identified)[0]);
  for (let i = 0; i < identified.length; i++) step[identified[i]] = solved[i];
  return step;
}
