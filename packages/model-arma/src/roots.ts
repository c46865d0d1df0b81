import { pick, type Values } from "@kalmar/core";
import { type Complex, conjugate, minus, modulus, polynomialRoots } from "@kalmar/numerics";
import { type ArimaName, type Factor, factorsOf, type Orders } from "./orders.ts";
import { polynomialOf } from "./polynomials.ts";
import { rootsWithin } from "./region.ts";

/** A root of a lag polynomial. A stationary or invertible polynomial has all of them outside the unit circle. */
export interface LagRoot {
  readonly real: number;
  readonly imaginary: number;
  readonly modulus: number;
  /** The length of the root's cycle, in the series' unit of time. A positive real root has none. */
  readonly period?: number;
}

/** The roots of each factor that a model has, nearest the origin first. Seasonal ones are in Bˢ. */
export type LagRoots = { readonly [Stem in Factor["stem"]]?: readonly LagRoot[] };

function upperRoots(factor: Factor, values: Values<ArimaName>): Complex[] {
  return polynomialRoots(polynomialOf(factor, values, 1));
}

function describe(factor: Factor, values: Values<ArimaName>, step: number): LagRoot[] {
  return upperRoots(factor, values)
    .sort((a, b) => modulus(a) - modulus(b))
    .flatMap((z) => (z.imaginary === 0 ? [z] : [z, conjugate(z)]))
    .map((z) => {
      const angle = Math.abs(Math.atan2(z.imaginary, z.real));
      const cycle = angle > 0 ? { period: (2 * Math.PI * factor.spacing * step) / angle } : {};
      return { ...z, modulus: modulus(z), ...cycle };
    });
}

/** The roots of a model on a grid of this step. */
export function lagRoots(orders: Orders, values: Values<ArimaName>, step: number): LagRoots {
  return Object.fromEntries(factorsOf(orders).map((factor) => [factor.stem, describe(factor, values, step)]));
}

const NEAR_UNIT_ROOT = {
  ar: "The autoregression has a root close to the unit circle: the series may need differencing, or hold a fixed cycle.",
  sar: "The seasonal autoregression has a root close to the unit circle: the series may need a seasonal difference.",
  ma: "The moving average has a root close to the unit circle: the series may be over-differenced, or the orders too high.",
  sma: "The seasonal moving average has a root close to the unit circle: the seasonal pattern may be a fixed one.",
};

function cancel(ar: Factor, ma: Factor, values: Values<ArimaName>): boolean {
  if (ar.lags.length === 0 || ma.lags.length === 0) return false;
  const zeros = upperRoots(ma, values);
  // Beside the unit circle even close roots shape the spectrum, so distance counts relative to the circle's.
  return upperRoots(ar, values).some((pole) =>
    zeros.some((zero) => modulus(minus(pole, zero)) < 0.05 * (modulus(pole) - 1)),
  );
}

/** Doubts about fitted roots: ones on the unit circle, and ones that cancel. */
export function rootWarnings(orders: Orders, values: Values<ArimaName>): string[] {
  const warnings = factorsOf(orders).flatMap((factor) => {
    const own = pick(values, factor.names);
    if (rootsWithin(factor, own, 0.995 ** (1 / factor.lags.length))) return [];
    if (factor.sign < 0 || rootsWithin(factor, own, 1.005)) return [NEAR_UNIT_ROOT[factor.stem]];
    return [`The ${factor.stem} values are not invertible, so sigma2 is not the variance of the one-step errors.`];
  });
  if (cancel(orders.ar, orders.ma, values) || cancel(orders.sar, orders.sma, values)) {
    warnings.push("An autoregressive and a moving-average root nearly cancel: lower orders would fit about as well.");
  }
  return warnings;
}
