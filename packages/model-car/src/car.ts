import { checkWhole, LIMITS, type Model } from "@kalmar/core";
import { continuousArma } from "@kalmar/model-carma";

/** The parameter names of `car`. */
export type CarName = `alpha${number}` | "sigma2";

/**
 * Jones's continuous autoregression, at any times: α(D) Y = ε, where D is the derivative,
 * α(s) = sᵖ + α₁sᵖ⁻¹ + … + αₚ, and ε is white noise of variance `sigma2` per unit of time.
 * `car(1)` is the Ornstein-Uhlenbeck process, or damped random walk.
 *
 * @example
 * fit(sum(car(1), noise()), { time, values }).parameters.alpha1
 */
export function car(p: number): Model<CarName> {
  checkWhole("The order p of car", p, 1, LIMITS.continuousOrder);
  return continuousArma("car", p, 0) as Model<CarName>;
}
