import type { ContinuousStateSpace, Values } from "@kalmar/core";
import { filled, zeros } from "@kalmar/numerics";

/** The process α(D) Y = β(D) ε, where ε has the variance `sigma2` per unit of time. Constant terms come first. */
export interface Rational {
  /** Its leading coefficient is 1. */
  readonly alpha: readonly number[];
  /** Its constant term is 1, and its degree is below α's. */
  readonly beta: readonly number[];
  readonly sigma2: number;
}

/** What `car`, `czar` and `carma` keep as their definition's `family`. */
export type RationalFamily = {
  /** The power of the unit of time in each parameter that has one. */
  readonly timePowers: Values;
};

/** The state is Z and its derivatives, where α(D) Z = ε, and Y = β(D) Z. */
export function companionForm({ alpha, beta, sigma2 }: Rational): ContinuousStateSpace {
  const order = alpha.length - 1;
  const drift = zeros(order);
  const diffusion = zeros(order);
  const row = filled(order);
  for (let i = 0; i < order; i++) {
    if (i > 0) drift[i - 1][i] = 1;
    drift[order - 1][i] = -alpha[i];
    if (i < beta.length) row[i] = beta[i];
  }
  diffusion[order - 1][order - 1] = sigma2;
  return { drift, diffusion, observation: [row] };
}

/** α₁, …, αₚ of a monic polynomial sᵖ + α₁sᵖ⁻¹ + … + αₚ. */
export function descending(monic: readonly number[]): number[] {
  return monic.slice(0, -1).reverse();
}

/** The inverse of `descending`. */
export function monic(coefficients: readonly number[]): number[] {
  return [1, ...coefficients].reverse();
}
