import { sampling } from "@kalmar/core";
import { type FrequencyGrid, nonuniformTransform } from "../fourier/nonuniform.ts";
import { centredTimes } from "./frequency-range.ts";

/**
 * The one-sided periodogram (2 Δ / n) |Σ xⱼ exp(−2πi f tⱼ)|² of n complete, centred values at sorted times whose mean
 * gap is Δ, in O(n + m log m) for m frequencies. On a full grid it is the usual one. At random (Poisson) times its
 * expectation is the spectrum plus a flat floor of 2 Δ · variance.
 */
export function unevenPeriodogram(time: Float64Array, values: ArrayLike<number>, grid: FrequencyGrid): Float64Array {
  return squaredSums(time, values, grid, (2 * sampling({ time }).meanGap) / time.length);
}

/** The spectral window |Σ exp(−2πi f tⱼ) / n|² of sorted times: a line at f₀ also shows at f₀ ± each of its peaks. */
export function samplingWindow(time: Float64Array, grid: FrequencyGrid): Float64Array {
  return squaredSums(time, new Float64Array(time.length).fill(1), grid, time.length ** -2);
}

function squaredSums(time: Float64Array, values: ArrayLike<number>, grid: FrequencyGrid, scale: number): Float64Array {
  const sums = nonuniformTransform(centredTimes(time), values, grid);
  const out = new Float64Array(grid.count);
  for (let k = 0; k < grid.count; k++) out[k] = scale * (sums[2 * k] ** 2 + sums[2 * k + 1] ** 2);
  return out;
}
