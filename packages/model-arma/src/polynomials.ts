import type { DiscreteStateSpace, Values } from "@kalmar/core";
import { convolve, filled, unitRows } from "@kalmar/numerics";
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

function product(seasonal: Factor, plain: Factor, values: Values<ArimaName>): number[] {
  const own = polynomialOf(plain, values);
  return seasonal.lags.length > 0 ? convolve(polynomialOf(seasonal, values), own) : own;
}

/** The polynomials of a model at given values. */
export function lagPolynomials({ ar, ma, sar, sma, differencing }: Orders, values: Values<ArimaName>): LagPolynomials {
  return { ar: product(sar, ar, values), ma: product(sma, ma, values), differencing };
}

/**
 * Harvey's form: the first state is the differenced signal, and the others are what the past adds to its future.
 * A seasonal model has few lags among many states, and only their rows are made anew.
 */
export function harveyForm({ ar, ma, differencing }: LagPolynomials, variance: number): DiscreteStateSpace {
  const size = Math.max(ar.length - 1, ma.length);
  const units = unitRows(size);
  const transition = units.slice(1);
  const stateNoise = new Array<readonly number[]>(size);
  for (let i = 0; i < size; i++) {
    if (i + 1 < ar.length && ar[i + 1] !== 0) {
      const row = transition[i].slice();
      row[0] = -ar[i + 1];
      transition[i] = row;
    }
    stateNoise[i] = units[size];
    if (i < ma.length && ma[i] !== 0) {
      const row = units[size].slice();
      for (let j = 0; j < ma.length; j++) row[j] = ma[i] * ma[j] * variance;
      stateNoise[i] = row;
    }
  }
  const observation = [units[0]];
  return { transition, stateNoise, observation, differencing: differencing.length > 1 ? differencing : undefined };
}
