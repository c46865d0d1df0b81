import { KalmarError } from "@kalmar/core";
import { centred, countPresent, largestSize } from "@kalmar/numerics";
import { polynomialTrend } from "../filters/polynomial-trend.ts";
import { checkEnough } from "../grid.ts";

/** What is taken out of the values before their periodogram. */
export type Detrending = "mean" | "linear" | "none";

/** The values less their mean or line, once it is sure that something of a workable size is left. */
export function detrended(time: Float64Array, values: Float64Array, how: Detrending, label: string): Float64Array {
  checkEnough(label, countPresent(values), 4, "a spectrum");
  const about = centred(values);
  const line = how === "linear" ? polynomialTrend(time, about, 1, label) : undefined;
  const rest = line ? about.map((x, t) => x - line[t]) : about;
  const size = largestSize(rest);
  if (size <= 1e-13 * largestSize(about)) {
    const shape = largestSize(about) === 0 ? "constant" : "a straight line";
    throw new KalmarError("degenerate-series", `${label} is ${shape}, so nothing is left to have a spectrum.`);
  }
  if (!(size > 1e-70 && largestSize(values) < 1e70)) {
    throw new KalmarError(
      "bad-series",
      `${label} has values too ${size < 1 ? "small" : "large"} for a spectrum; rescale them.`,
    );
  }
  return how === "none" ? values : rest;
}

/** A column made ready for its transform. */
export interface Tapered {
  /** 0 in a gap, and scaled so that their squares add up to about the variance. */
  readonly values: Float64Array;
  /** The factor by which the taper and the gaps raise the variance of a smoothed estimate. */
  readonly inflation: number;
}

/** Applies a split cosine bell to the `share` of a column at each end, with R's allowance for the power that it takes. */
export function tapered(column: Float64Array, share: number): Tapered {
  const n = column.length;
  const edge = Math.floor(n * share);
  const values = new Float64Array(n);
  let all = 0;
  let seen = 0;
  for (let t = 0; t < n; t++) {
    const depth = Math.min(t, n - 1 - t);
    const weight = depth < edge ? (1 - Math.cos((Math.PI * (depth + 0.5)) / edge)) / 2 : 1;
    all += weight * weight;
    if (Number.isNaN(column[t])) continue;
    seen += weight * weight;
    values[t] = weight * column[t];
  }
  // The mean second and fourth powers of the bell. A share too small to reach one value tapers nothing.
  const [second, fourth] = edge > 0 ? [1 - (5 / 4) * share, 1 - (93 / 64) * share] : [1, 1];
  const scale = 1 / Math.sqrt((n * second * seen) / all);
  for (let t = 0; t < n; t++) values[t] *= scale;
  return { values, inflation: (fourth / second ** 2) * (all / seen) };
}
