import { checkWhole, KalmarError } from "@kalmar/core";
import { meanOf, present } from "@kalmar/numerics";
import { checkSwitch, refuseOptions } from "../options.ts";
import { type Loess, loess } from "./loess.ts";
import { seasonalMeans } from "./seasonal-means.ts";

/** The settings of STL. What is left out is as in R's `stl`. */
export interface StlOptions {
  /** The cycles over which the season is smoothed: an odd number, 11 by default, or `"periodic"` for a fixed season. */
  readonly seasonalWindow?: number | "periodic";
  /** The steps over which the trend is smoothed: an odd number, by default about one and a half periods. */
  readonly trendWindow?: number;
  /** The steps of the low-pass filter that keeps the trend out of the season: an odd number, about a period. */
  readonly lowPassWindow?: number;
  /** The degree of the season's local fits; 0 by default. */
  readonly seasonalDegree?: 0 | 1;
  /** The degree of the trend's and the low-pass filter's local fits; 1 by default. */
  readonly trendDegree?: 0 | 1;
  /** Give outliers less weight, so that they stay in the remainder. */
  readonly robust?: boolean;
  /** Fit only at every tenth of a window and interpolate, as R does by default. It is much faster for long periods. */
  readonly interpolate?: boolean;
}

/** A trend and a season, at the missing places too, and with `robust` the weight that each value was given. */
export interface StlParts {
  readonly trend: Float64Array;
  readonly seasonal: Float64Array;
  readonly weights?: Float64Array;
}

export const STL_OPTIONS = [
  "seasonalWindow",
  "trendWindow",
  "lowPassWindow",
  "seasonalDegree",
  "trendDegree",
  "robust",
  "interpolate",
] as const;

/** Refuses settings that STL cannot use. */
export function checkStlOptions(options: StlOptions): void {
  for (const key of ["seasonalWindow", "trendWindow", "lowPassWindow"] as const) {
    const window = options[key];
    if (window === undefined || (key === "seasonalWindow" && window === "periodic")) continue;
    if (checkWhole(key, window, 3) % 2 === 0) {
      throw new KalmarError("bad-option", `${key} must be odd, so that it has a middle; got ${window}.`);
    }
  }
  for (const key of ["seasonalDegree", "trendDegree"] as const) checkWhole(key, options[key] ?? 0, 0, 1);
  for (const key of ["robust", "interpolate"] as const) checkSwitch(key, options[key]);
  if (options.seasonalWindow === "periodic")
    refuseOptions(options, ["seasonalDegree"], "has no effect on a periodic season");
}

const odd = (size: number): number => Math.max(3, size % 2 === 0 ? size + 1 : size);

function runningMean(values: Float64Array, width: number): Float64Array {
  const out = new Float64Array(values.length - width + 1);
  let total = 0;
  for (let t = 0; t < values.length; t++) {
    total += t < width ? values[t] : values[t] - values[t - width];
    if (t >= width - 1) out[t - width + 1] = total / width;
  }
  return out;
}

function everyNth(values: Float64Array, first: number, stride: number): Float64Array {
  const out = new Float64Array(Math.ceil((values.length - first) / stride));
  for (let j = 0; j < out.length; j++) out[j] = values[first + j * stride];
  return out;
}

/** Each phase's values smoothed across the cycles, and carried one cycle past both ends. `NaN` for a phase with none. */
function smoothCycles(values: Float64Array, period: number, smoother: Loess, trust?: Float64Array): Float64Array {
  const out = new Float64Array(values.length + 2 * period).fill(Number.NaN);
  for (let phase = 0; phase < period; phase++) {
    const own = everyNth(values, phase, period);
    if (own.every(Number.isNaN)) continue;
    const smooth = loess(own, smoother, trust && everyNth(trust, phase, period), 1);
    for (let j = 0; j < smooth.length; j++) out[phase + j * period] = smooth[j];
  }
  return out;
}

/** What of the cycles is not seasonal. A phase that is never seen, such as a weekend, counts as its cycle's mean. */
function lowPass(cycles: Float64Array, period: number, smoother: Loess): Float64Array {
  const whole = cycles.slice();
  for (let start = 0; start < cycles.length; start += period) {
    const end = Math.min(start + period, cycles.length);
    const mean = meanOf(cycles.subarray(end - period, end));
    for (let t = start; t < end; t++) if (Number.isNaN(whole[t])) whole[t] = mean;
  }
  return loess(runningMean(runningMean(runningMean(whole, period), period), 3), smoother);
}

/** Tukey's biweight of each remainder, over six times their median size. */
function robustnessWeights(remainder: Float64Array): Float64Array {
  const sizes = present(remainder).map(Math.abs).sort();
  const limit = 3 * (sizes[sizes.length >> 1] + sizes[(sizes.length - 1) >> 1]);
  return remainder.map((x) => {
    const size = Math.abs(x);
    return size <= 0.001 * limit ? 1 : size > 0.999 * limit ? 0 : (1 - (size / limit) ** 2) ** 2;
  });
}

function less(a: Float64Array, b: Float64Array): Float64Array {
  const out = new Float64Array(a.length);
  for (let t = 0; t < a.length; t++) out[t] = a[t] - b[t];
  return out;
}

/** Cleveland, Cleveland, McRae and Terpenning's seasonal-trend decomposition by loess. `NaN` values are skipped. */
export function stl(given: Float64Array, period: number, options: StlOptions = {}): StlParts {
  const { seasonalWindow = 11, trendDegree = 1, robust = false } = options;
  const periodic = seasonalWindow === "periodic";
  const cycleWindow = periodic ? 10 * given.length + 1 : seasonalWindow;
  const smoother = (window: number, degree: 0 | 1, interpolate = options.interpolate): Loess => ({
    window,
    degree,
    jump: interpolate ? Math.ceil(window / 10) : 1,
  });
  // A fixed season is all but flat across the cycles, so that its two ends settle it.
  const cycleSmoother = smoother(cycleWindow, options.seasonalDegree ?? 0, periodic || options.interpolate);
  const lowPassSmoother = smoother(options.lowPassWindow ?? odd(period), trendDegree);
  const trendWindow = options.trendWindow ?? odd(Math.ceil((1.5 * period) / (1 - 1.5 / cycleWindow)));
  const trendSmoother = smoother(trendWindow, trendDegree);

  const mean = meanOf(given);
  const values = given.map((x) => x - mean);
  let trend: Float64Array = new Float64Array(values.length);
  let seasonal = trend;
  let weights: Float64Array | undefined;
  for (let pass = 0; pass < (robust ? 16 : 2); pass++) {
    if (robust && pass > 0) weights = robustnessWeights(less(less(values, trend), seasonal));
    const cycles = smoothCycles(less(values, trend), period, cycleSmoother, weights);
    seasonal = less(cycles.subarray(period, period + values.length), lowPass(cycles, period, lowPassSmoother));
    trend = loess(less(values, seasonal), trendSmoother, weights);
  }
  if (periodic) {
    const means = seasonalMeans(seasonal, period);
    seasonal = seasonal.map((_, t) => means[t % period]);
  }
  return { trend: trend.map((x) => x + mean), seasonal, ...(weights && { weights }) };
}
