import type { DiscreteStateSpace, Values } from "@kalmar/core";
import { convolve, filled, zeros } from "@kalmar/numerics";
import { type ArimaName, degreeOf, type Factor, type Orders } from "./orders.ts";

/** The model ar(B) differencing(B) y = ma(B) ε, with the seasonal factors multiplied in. Constant terms come first. */
export interface LagPolynomials {
  readonly ar: readonly number[];
  readonly ma: readonly number[];
  readonly differencing: readonly number[];
}

/** A factor as a polynomial in B, or with a spacing of 1 in its own power of B. */
export function polynomialOf(factor: Factor, values: Values<ArimaName>, spacing = factor.spacing): number[] {
  const { lags, names, sign } = factor;
  const f = filled(degreeOf(factor) * spacing + 1);
  f[0] = 1;
  for (let i = 0; i < lags.length; i++) f[lags[i] * spacing] = sign * values[names[i]];
  return f;
}

/** The polynomials of a model at given values. */
export function lagPolynomials({ ar, ma, sar, sma, differencing }: Orders, values: Values<ArimaName>): LagPolynomials {
  return {
    ar: convolve(polynomialOf(sar, values), polynomialOf(ar, values)),
    ma: convolve(polynomialOf(sma, values), polynomialOf(ma, values)),
    differencing,
  };
}

/** Harvey's form: the first state is the differenced signal, and the others are what the past adds to its future. */
export function harveyForm({ ar, ma, differencing }: LagPolynomials, variance: number): DiscreteStateSpace {
  const size = Math.max(ar.length - 1, ma.length);
  const transition = zeros(size);
  const stateNoise = zeros(size);
  const observation = zeros(1, size);
  observation[0][0] = 1;
  for (let i = 1; i < ar.length; i++) transition[i - 1][0] = 0 - ar[i];
  for (let i = 1; i < size; i++) transition[i - 1][i] = 1;
  for (let i = 0; i < ma.length; i++) {
    if (ma[i] !== 0) for (let j = 0; j < ma.length; j++) stateNoise[i][j] = ma[i] * ma[j] * variance;
  }
  return { transition, stateNoise, observation, differencing: differencing.length > 1 ? differencing : undefined };
}
