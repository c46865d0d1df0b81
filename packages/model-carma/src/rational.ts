import type { ContinuousStateSpace, Values } from "@kalmar/core";
import { filled, unitRows } from "@kalmar/numerics";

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
  const units = unitRows(order);
  const drift = units.slice(1);
  const diffusion = new Array<readonly number[]>(order);
  const last = filled(order);
  const driven = filled(order);
  const observed = filled(order);
  for (let i = 0; i < order; i++) {
    last[i] = -alpha[i];
    if (i < beta.length) observed[i] = beta[i];
    diffusion[i] = units[order];
  }
  driven[order - 1] = sigma2;
  drift[order - 1] = last;
  diffusion[order - 1] = driven;
  return { drift, diffusion, observation: [observed] };
}

/** α₁, …, αₚ of a monic polynomial sᵖ + α₁sᵖ⁻¹ + … + αₚ. */
export function descending(monic: readonly number[]): number[] {
  return monic.slice(0, -1).reverse();
}

/** The inverse of `descending`. */
export function monic(coefficients: readonly number[]): number[] {
  return [1, ...coefficients].reverse();
}
