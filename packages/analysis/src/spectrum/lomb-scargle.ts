import { logGamma } from "@kalmar/numerics";
import { type FrequencyGrid, nonuniformTransform } from "../fourier/nonuniform.ts";
import { centredTimes } from "./frequency-range.ts";

/** A series made ready for fitting sinusoids by weighted least squares. */
export interface WeightedSample {
  /** Counted from the middle of the span. */
  readonly time: Float64Array;
  /** They add up to 1. */
  readonly weights: Float64Array;
  /** weight · (value − mean) / sd. */
  readonly weighted: Float64Array;
  /** The weighted standard deviation of the values. */
  readonly sd: number;
}

/** The least-squares fit of a constant and one sinusoid. */
export interface Sinusoid {
  readonly frequency: number;
  /** The share of the weighted variance that it explains. */
  readonly power: number;
  readonly amplitude: number;
}

/** A sine or cosine with less weighted variance than this at the sample's times is not seen at all. */
const UNSEEN = 1e-10;

/** Sorted times and complete values, weighted by 1 / error². Constant values have an `sd` of 0. */
export function weightedSample(time: Float64Array, values: Float64Array, errors?: Float64Array): WeightedSample {
  const count = time.length;
  const weights = new Float64Array(count);
  let total = 0;
  for (let j = 0; j < count; j++) {
    weights[j] = errors ? (errors[0] / errors[j]) ** 2 : 1;
    total += weights[j];
  }
  let shift = 0;
  for (let j = 0; j < count; j++) {
    weights[j] /= total;
    shift += weights[j] * (values[j] - values[0]);
  }
  const weighted = values.map((value) => value - values[0] - shift);
  let variance = 0;
  for (let j = 0; j < count; j++) variance += weights[j] * weighted[j] ** 2;
  const sd = Math.sqrt(variance);
  for (let j = 0; j < count; j++) weighted[j] *= weights[j] / sd;
  return { time: centredTimes(time), weights, weighted, sd };
}

/**
 * The normal equations at one frequency, from the weighted means of y cos, y sin, cos, sin, cos 2· and sin 2·.
 * Writes the explained share and the squared amplitude to `out`.
 */
function solve(yc: number, ys: number, c: number, s: number, c2: number, s2: number, out: Float64Array): void {
  const cc = (1 + c2) / 2 - c * c;
  const ss = (1 - c2) / 2 - s * s;
  const cs = s2 / 2 - c * s;
  const trace = cc + ss;
  const determinant = cc * ss - cs * cs;
  if (trace > UNSEEN && determinant > UNSEEN * trace) {
    const cosine = (ss * yc - cs * ys) / determinant;
    const sine = (cc * ys - cs * yc) / determinant;
    out[0] = Math.min(1, cosine * yc + sine * ys);
    out[1] = cosine * cosine + sine * sine;
  } else {
    // Only one phase is seen, as at a grid's Nyquist frequency.
    out[0] = trace > UNSEEN ? Math.min(1, (yc * yc + ys * ys) / trace) : 0;
    out[1] = trace > UNSEEN ? out[0] / trace : 0;
  }
}

/** The sinusoid of one frequency, by direct sums. */
export function sinusoidAt({ time, weights, weighted, sd }: WeightedSample, frequency: number): Sinusoid {
  const sums = new Float64Array(6);
  for (let j = 0; j < time.length; j++) {
    const turns = frequency * time[j];
    const angle = 2 * Math.PI * (turns - Math.round(turns));
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    sums[0] += weighted[j] * cos;
    sums[1] += weighted[j] * sin;
    sums[2] += weights[j] * cos;
    sums[3] += weights[j] * sin;
    sums[4] += weights[j] * (cos * cos - sin * sin);
    sums[5] += weights[j] * 2 * cos * sin;
  }
  solve(sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums);
  return { frequency, power: sums[0], amplitude: sd * Math.sqrt(sums[1]) };
}

/**
 * Zechmeister and Kürster's weighted, floating-mean Lomb-Scargle periodogram: at each frequency, the share of the
 * weighted variance that a sinusoid explains. Three non-uniform FFTs give every sum that it needs.
 */
export function lombScarglePower({ time, weights, weighted }: WeightedSample, grid: FrequencyGrid): Float64Array {
  const y = nonuniformTransform(time, weighted, grid);
  const once = nonuniformTransform(time, weights, grid);
  const twice = nonuniformTransform(time, weights, { ...grid, first: 2 * grid.first, step: 2 * grid.step });
  const power = new Float64Array(grid.count);
  const out = new Float64Array(2);
  for (let k = 0, i = 0; k < grid.count; k++, i += 2) {
    solve(y[i], y[i + 1], once[i], once[i + 1], twice[i], twice[i + 1], out);
    power[k] = out[0];
  }
  return power;
}

/** Baluev's (2008) bound on the chance that white noise gives a peak of a given power at some frequency up to `highest`. */
export function falseAlarms({ time, weights }: WeightedSample, highest: number): (power: number) => number {
  const n = time.length;
  const centre = time.reduce((total, t, j) => total + weights[j] * t, 0);
  const spread = time.reduce((total, t, j) => total + weights[j] * (t - centre) ** 2, 0);
  const gammaRatio = Math.exp(logGamma((n - 1) / 2) - logGamma((n - 2) / 2));
  return (power) => {
    const single = (1 - power) ** ((n - 3) / 2);
    const crossings = gammaRatio * highest * Math.sqrt(4 * Math.PI * spread * power) * (1 - power) ** ((n - 4) / 2);
    return single * Math.exp(-crossings) - Math.expm1(-crossings);
  };
}
