import type { ParameterBlock } from "@kalmar/core";
import { fromPartialCorrelations, toPartialCorrelations } from "@kalmar/numerics";

/** 1 − Σ coefficients: the constant of an autoregression over its mean. */
export function reversion(coefficients: Iterable<number>): number {
  let rest = 1;
  for (const coefficient of coefficients) rest -= coefficient;
  return rest;
}

/**
 * The constant and coefficients of a stationary autoregression in the log variance. The search moves its mean and
 * not its constant, because a change of the data's unit only shifts the mean, while it ties the constant to the rest.
 */
export function logVarianceBlock<Name extends string>(
  constant: Name,
  coefficients: readonly Name[],
): ParameterBlock<Name> {
  return {
    names: [constant, ...coefficients],
    requirement: "those of a stationary log variance",
    constrain([mean, ...free]) {
      const values = fromPartialCorrelations(free.map(Math.tanh));
      return [mean * reversion(values), ...values];
    },
    unconstrain([value, ...values]) {
      const partials = toPartialCorrelations(values);
      return partials && [value / reversion(values), ...partials.map(Math.atanh)];
    },
  };
}
