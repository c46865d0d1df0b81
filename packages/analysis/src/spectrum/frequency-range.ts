import { checkLimit, LIMITS, sampling } from "@kalmar/core";
import { type FrequencyGrid, nonuniformTransform } from "../fourier/nonuniform.ts";

/** A default range goes beyond the mean rate only while it holds at most this many independent frequencies. */
const INDEPENDENT_FREQUENCIES = 20_000;
/** The share of a line's power from which its alias is taken to be indistinguishable from it. */
const ALIAS_POWER = 0.9;

/** The times counted from the middle of their span, where phases lose the least to rounding. */
export function centredTimes(time: Float64Array): Float64Array {
  const middle = time[0] + (time[time.length - 1] - time[0]) / 2;
  return time.map((t) => t - middle);
}

/** The multiples of `step` from `lowest` up to `highest`, or `lowest` alone where the range is narrower than that. */
export function frequencyGrid(step: number, highest: number, lowest = step): FrequencyGrid {
  const count = Math.max(1, Math.floor((highest - lowest) / step + 1e-9) + 1);
  checkLimit("The number of frequencies", count, LIMITS.rows);
  return { first: lowest, step, count };
}

/** The lowest rate up to `highest` with which nearly all the times keep in step, as those of a jittered grid do. */
function hiddenRate(time: Float64Array, highest: number): number {
  const { meanGap } = sampling({ time });
  // Whatever rate all the times keep, their first few thousand keep too.
  const head = centredTimes(time.subarray(0, 2000));
  const span = head[head.length - 1] - head[0];
  if (head.length < 20 || span === 0) return Infinity;
  const lowest = Math.max(0.5 / meanGap, 2 / span);
  const grid = frequencyGrid(Math.max(1 / (10 * span), highest / (20 * INDEPENDENT_FREQUENCIES)), highest, lowest);
  const window = nonuniformTransform(head, new Float64Array(head.length).fill(1 / head.length), grid);
  const power = (k: number): number => window[2 * k] ** 2 + window[2 * k + 1] ** 2;
  // Times in a few tight bursts also keep in step with slow waves, though their gaps resolve much faster ones.
  const typicalGap = gapQuantile(time, 0.5);
  for (let k = 1; k < grid.count - 1; k++) {
    const rate = grid.first + k * grid.step;
    if (power(k) > ALIAS_POWER && power(k) >= power(k + 1) && rate * typicalGap > 0.5) return rate;
  }
  return Infinity;
}

function gapQuantile(time: Float64Array, share: number): number {
  const stride = Math.ceil(time.length / 10_000) | 1;
  const gaps: number[] = [];
  for (let i = 1; i < time.length; i += stride) if (time[i] > time[i - 1]) gaps.push(time[i] - time[i - 1]);
  return Float64Array.from(gaps).sort()[Math.floor(share * gaps.length)] ?? sampling({ time }).smallestGap;
}

/**
 * The highest frequency worth searching at these sorted times. On a grid it is the Nyquist frequency. Uneven times
 * have none, so it is what the shortest tenth of the gaps resolve, and at least five times half the mean rate;
 * but never beyond half of a rate that the times nearly keep.
 */
export function highestFrequency(time: Float64Array): number {
  const { grid, meanGap } = sampling({ time });
  if (grid) return 0.5 / grid.step;
  const resolved = Math.max(2.5 / meanGap, 0.5 / gapQuantile(time, 0.1));
  const affordable = Math.max(1 / meanGap, INDEPENDENT_FREQUENCIES / (time[time.length - 1] - time[0]));
  const highest = Math.min(resolved, affordable);
  return Math.min(highest, hiddenRate(time, 2 * highest) / 2);
}
