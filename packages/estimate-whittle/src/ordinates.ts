// The periodogram of a series at any times, and what a stationary model expects of it.
import { highestFrequency, nonuniformTransform, powerOfTwoFrom, radixTransform } from "@kalmar/analysis";

/** The lags at which a model's autocovariance is wanted: 0, spacing, …, (count − 1) · spacing. */
export interface Lags {
  readonly spacing: number;
  readonly count: number;
}

/** Values about their mean, none missing, with the variances of their known errors. */
export interface Stretch {
  readonly time: Float64Array;
  readonly values: Float64Array;
  readonly errorVariances: Float64Array;
}

/** Sums over some stretches. Entry j of `power` and `window` is at the frequency j / (2 · count · spacing). */
export interface Ordinates {
  /** |Σ y exp(−2πi f t)|². */
  readonly power: Float64Array;
  /** The same of ones: the sampling's spectral window. */
  readonly window: Float64Array;
  readonly observations: number;
  readonly errorVariance: number;
}

/** A longer series is cut into stretches whose periodograms are added, so an evaluation's cost has a bound. */
const MOST_LAGS = 1 << 12;

/** A grid's own steps; off a grid, lags so close that they carry twice the highest frequency that the times resolve. */
export function lagsFor(time: Float64Array, gridStep?: number): Lags {
  const spacing = gridStep ?? 0.25 / highestFrequency(time);
  const points = Math.round((time[time.length - 1] - time[0]) / spacing) + 1;
  return { spacing, count: Math.min(MOST_LAGS, powerOfTwoFrom(points)) };
}

/** The series in stretches of equal span, none longer than the lags. */
export function stretchesOf({ time, values, errorVariances }: Stretch, { spacing, count }: Lags): Stretch[] {
  const span = time[time.length - 1] - time[0] + spacing / 2;
  const length = span / Math.ceil(span / (spacing * count));
  const stretches: Stretch[] = [];
  for (let first = 0, end = 0; first < time.length; first = end) {
    while (end < time.length && time[end] - time[first] < length) end++;
    stretches.push({
      time: time.subarray(first, end),
      values: values.subarray(first, end),
      errorVariances: errorVariances.subarray(first, end),
    });
  }
  return stretches;
}

/** The periodogram of one stretch. */
export function periodogramOf(time: Float64Array, values: Float64Array, { spacing, count }: Lags): Float64Array {
  const steps = time.map((t) => (t - time[0]) / spacing);
  const sums = nonuniformTransform(steps, values, { first: 1 / (2 * count), step: 1 / (2 * count), count });
  const power = new Float64Array(count + 1);
  power[0] = values.reduce((total, y) => total + y, 0) ** 2;
  for (let j = 0; j < count; j++) power[j + 1] = sums[2 * j] ** 2 + sums[2 * j + 1] ** 2;
  return power;
}

/** The periodograms of some stretches, added up. */
export function ordinatesOf(stretches: readonly Stretch[], lags: Lags): Ordinates {
  const [power, window] = [new Float64Array(lags.count + 1), new Float64Array(lags.count + 1)];
  let [observations, errorVariance] = [0, 0];
  for (const { time, values, errorVariances } of stretches) {
    const own = periodogramOf(time, values, lags);
    const ones = periodogramOf(time, new Float64Array(time.length).fill(1), lags);
    for (let j = 0; j <= lags.count; j++) {
      power[j] += own[j];
      window[j] += ones[j];
    }
    observations += time.length;
    errorVariance = errorVariances.reduce((total, variance) => total + variance, errorVariance);
  }
  return { power, window, observations, errorVariance };
}

/** Σ xₖ cos(π j k / count) over k from 1 − count to count, for an even x of which 0, …, count are given. */
function cosineTransform(count: number): (half: Float64Array) => Float64Array {
  const transform = radixTransform(2 * count);
  const [whole, out] = [new Float64Array(4 * count), new Float64Array(4 * count)];
  return (half) => {
    for (let k = 0; k <= count; k++) whole[2 * k] = half[k];
    for (let k = 1; k < count; k++) whole[2 * (2 * count - k)] = half[k];
    transform(whole, out);
    const result = new Float64Array(count + 1);
    for (let j = 0; j <= count; j++) result[j] = out[2 * j];
    return result;
  };
}

/**
 * The mean of `power` under a model: Σ γ(t − u) cos 2πf(t − u) over all pairs of times, plus the white noise.
 * The pairs of a time with itself are the flat floor of random sampling. The others follow the spectrum above half the
 * mean rate, fold it on a grid, and leak as the gaps do, so one formula serves every sampling.
 */
export function expectation(ordinates: Ordinates): (autocovariance: Float64Array, noise: number) => Float64Array {
  const count = ordinates.window.length - 1;
  const transform = cosineTransform(count);
  const pairs = transform(ordinates.window).map((x) => x / (2 * count));
  const weighted = new Float64Array(count + 1);
  return (autocovariance, noise) => {
    for (let k = 0; k <= count; k++) weighted[k] = pairs[k] * autocovariance[k];
    weighted[0] += noise * ordinates.observations + ordinates.errorVariance;
    return transform(weighted);
  };
}
