import type { ParameterBlock } from "@kalmar/core";
import { filled, stepUp, toPartialCorrelations } from "@kalmar/numerics";
import { type ArimaName, degreeOf, type Factor } from "./orders.ts";

type Region = Pick<ParameterBlock, "constrain" | "unconstrain">;

/** Keeps a search far enough from a unit root for the likelihood to keep its digits. */
const INSIDE = 1 - 1e-9;

/** The stationary values of the a in 1 − Σ aᵢ Bⁱ, by way of the partial autocorrelations. */
export const STATIONARY: Region = {
  constrain(free) {
    const a = filled(free.length);
    for (let i = 0; i < a.length; i++) a[i] = INSIDE * Math.tanh(free[i]);
    return stepUp(a);
  },
  unconstrain: (values) =>
    toPartialCorrelations(values)?.map((k) => Math.atanh(Math.sign(k) * Math.min(Math.abs(k) / INSIDE, 1 - 1e-12))),
};

/** A moving average's likelihood often peaks on the boundary, which a sine reaches and tanh only creeps towards. */
const INVERTIBLE: Region = {
  constrain(free) {
    const a = filled(free.length);
    for (let i = 0; i < a.length; i++) a[i] = (1 - 1e-8) * Math.sin(free[i]);
    stepUp(a);
    for (let i = 0; i < a.length; i++) a[i] = 0 - a[i];
    return a;
  },
  unconstrain: (values) => toPartialCorrelations(values.map((b) => -b))?.map(Math.asin),
};

/** The values whose inverse roots are `ratio` times as large. Zeros stay zeros. */
export function shrinkRoots({ lags }: Factor, values: readonly number[], ratio: number): number[] {
  return values.map((value, i) => value * ratio ** lags[i]);
}

/** Whether all the inverse roots of a factor are smaller than `radius`. */
export function rootsWithin(factor: Factor, values: readonly number[], radius: number): boolean {
  const a = filled(degreeOf(factor));
  for (let i = 0; i < values.length; i++) a[factor.lags[i] - 1] = (-factor.sign * values[i]) / radius ** factor.lags[i];
  return toPartialCorrelations(a) !== undefined;
}

/** The largest inverse root's modulus, which is known to be at least `low`. */
function largestRoot(factor: Factor, values: readonly number[], low: number): number {
  let high = 1 + values.reduce((total, value) => total + Math.abs(value), 0);
  for (let halving = 0; halving < 56; halving++) {
    const middle = (low + high) / 2;
    if (rootsWithin(factor, values, middle)) high = middle;
    else low = middle;
  }
  return high;
}

/**
 * Partial autocorrelations cannot hold a coefficient at zero. So chosen lags are searched as they are, until the
 * largest inverse root comes within a margin of the unit circle; from there on all roots are drawn in together.
 */
function chosenLags(factor: Factor): Region {
  const margin = 0.002 / degreeOf(factor);
  const edge = 1 - margin;
  return {
    constrain(free) {
      if (rootsWithin(factor, free, edge)) return [...free];
      const radius = largestRoot(factor, free, edge);
      return shrinkRoots(factor, free, (1 - margin / (1 + Math.log1p((radius - edge) / margin))) / radius);
    },
    unconstrain(values) {
      if (rootsWithin(factor, values, edge)) return [...values];
      if (!rootsWithin(factor, values, 1)) return undefined;
      const radius = largestRoot(factor, values, edge);
      const stretch = Math.min(margin / Math.abs(1 - radius) - 1, 12);
      return shrinkRoots(factor, values, (edge + margin * Math.expm1(stretch)) / radius);
    },
  };
}

/** The block that keeps an autoregressive factor stationary, or a moving-average factor invertible. */
export function regionOf(factor: Factor): ParameterBlock<ArimaName> {
  const { names, lags, sign } = factor;
  const evenlySpaced = lags.every((lag, i) => lag === (i + 1) * lags[0]);
  const region = evenlySpaced ? (sign < 0 ? STATIONARY : INVERTIBLE) : chosenLags(factor);
  return { names, requirement: sign < 0 ? "stationary" : "invertible", searchOnly: sign > 0, ...region };
}
