import { type Series, timeAxis } from "@kalmar/core";
import type { Sample } from "@kalmar/estimate-levinson";
import { complex, evaluatePolynomial, meanSquare, modulus, type Rows, toPartialCorrelations } from "@kalmar/numerics";
import { isDependent, regressionOn } from "./triangle.ts";

/** The autoregression of one stretch of a series. */
export interface Segment {
  /** Its first and last times; ISO strings when the series has dates. */
  readonly start: number | string;
  readonly end: number | string;
  /** The number of values in its likelihood. */
  readonly observations: number;
  /** The order with the least AIC. */
  readonly order: number;
  readonly coefficients: number[];
  readonly variance: number;
  readonly aic: number;
  /** A growing or dying oscillation may not be; its `density` then describes the filter, and no variance. */
  readonly stationary: boolean;
  /** Its one-sided spectrum at the result's `frequency`. */
  readonly density: Float64Array;
}

/** The order of least AIC for one triangle. */
export interface LocalChoice {
  readonly order: number;
  readonly variance: number;
  readonly aic: number;
}

/** A series that is being divided, with what all its stretches share. */
export interface Division {
  readonly series: Series;
  readonly sample: Sample;
  /** The least variance that counts. It keeps the AIC of a flat stretch finite. */
  readonly floor: number;
  readonly frequency: Float64Array;
}

/** Prepares to divide a sample, with spectra at `frequencies` points from 0 to the Nyquist frequency. */
export function division(series: Series, sample: Sample, frequencies: number): Division {
  const frequency = Float64Array.from({ length: frequencies }, (_, i) => i / (2 * (frequencies - 1) * sample.step));
  return { series, sample, floor: 1e-24 * meanSquare(sample.columns[0]), frequency };
}

/** AIC = n (log 2πσ² + 1) + 2 (order + 1), where n σ² is the sum of the squares of R's last column below `order`. */
export function chooseOrder(R: Rows, rows: number, floor: number): LocalChoice {
  const last = R.length - 1;
  let independent = 0;
  while (independent < last && !isDependent(R, independent)) independent++;
  let best: LocalChoice = { order: 0, variance: floor, aic: Infinity };
  let squares = 0;
  for (let order = last; order >= 0; order--) {
    squares += R[order][last] ** 2;
    if (order > independent) continue;
    const variance = Math.max(squares / rows, floor);
    const aic = rows * (Math.log(2 * Math.PI * variance) + 1) + 2 * (order + 1);
    if (aic <= best.aic) best = { order, variance, aic };
  }
  return best;
}

/** 2 Δ σ² / |1 − Σ aⱼ exp(−2πi j f Δ)|², for the step Δ. */
function spectralDensity(a: readonly number[], variance: number, frequency: Float64Array, step: number): Float64Array {
  const polynomial = [1, ...a.map((x) => -x)];
  return frequency.map((f) => {
    const angle = 2 * Math.PI * f * step;
    const size = modulus(evaluatePolynomial(polynomial, complex(Math.cos(angle), Math.sin(angle))));
    // A flat stretch has a root on the unit circle, where the sum is zero to rounding.
    return (2 * step * variance) / Math.max(size, Number.EPSILON) ** 2;
  });
}

/** The times of places on a sample's grid: the series' own where it has a row there. */
export function timesAt({ series: { time }, sample }: Division, places: ArrayLike<number>): Float64Array {
  return Float64Array.from(places, (place) => {
    const nominal = sample.origin + place * sample.step;
    const row = firstAtLeast(time, nominal - sample.step / 2);
    return time[row] < nominal + sample.step / 2 ? time[row] : nominal;
  });
}

/** The first position in a sorted list whose entry is at least `least`; the list's length when there is none. */
export function firstAtLeast(sorted: ArrayLike<number>, least: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < least) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The segment from grid place `first` to `last`, whose `rows` rows have the triangle R. */
export function describeSegment(whole: Division, first: number, last: number, R: Rows, rows: number): Segment {
  const { order, variance, aic } = chooseOrder(R, rows, whole.floor);
  const coefficients = regressionOn(R, order, R.length - 1);
  const [start, end] = timeAxis(timesAt(whole, [first, last]), whole.series.calendar).time;
  const stationary = toPartialCorrelations(coefficients) !== undefined;
  const density = spectralDensity(coefficients, variance, whole.frequency, whole.sample.step);
  return { start, end, observations: rows, order, coefficients, variance, aic, stationary, density };
}

/** Doubts about segments, in plain words. */
export function segmentWarnings({ floor }: Division, segments: readonly Segment[]): string[] {
  const flat = segments.filter(({ variance }) => variance <= floor);
  const explosive = segments.filter(({ variance, stationary }) => variance > floor && !stationary);
  const about = (some: readonly Segment[], what: string): string[] => {
    if (some.length === 0) return [];
    const more = some.length > 1 ? `, and ${some.length - 1} more,` : "";
    return [`The segment from ${some[0].start} to ${some[0].end}${more} ${what}.`];
  };
  return [
    ...about(flat, "can be predicted without error: the variance, spectrum and AIC there only reflect rounding"),
    ...about(explosive, "fitted an autoregression that is not stationary: read its spectrum with care"),
  ];
}
