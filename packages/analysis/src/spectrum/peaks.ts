import type { FrequencyGrid } from "../fourier/nonuniform.ts";
import { frequencyGrid, highestFrequency } from "./frequency-range.ts";
import { lombScarglePower, type Sinusoid, sinusoidAt, type WeightedSample, weightedSample } from "./lomb-scargle.ts";

/** A local maximum of a periodogram. */
type Summit = Pick<Sinusoid, "frequency" | "power">;

/** The top of the parabola through three heights a step apart, as its offset in steps and its height. */
function vertex(before: number, here: number, after: number): [number, number] {
  const curvature = 2 * here - before - after;
  if (!(curvature > 0)) return [Math.sign(after - before), Math.max(before, after)];
  const offset = Math.max(-1, Math.min(1, (after - before) / (2 * curvature)));
  return [offset, here + (offset * (after - before - curvature * offset)) / 2];
}

/** The `count` highest local maxima, highest first, placed between the grid's points by parabolas. */
function summits(power: Float64Array, { first, step }: FrequencyGrid, count: number): Summit[] {
  const best: Summit[] = [];
  const last = power.length - 1;
  for (let k = 0; k <= last && count > 0; k++) {
    if ((k > 0 && power[k] <= power[k - 1]) || (k < last && power[k] < power[k + 1])) continue;
    const [offset, height] = k > 0 && k < last ? vertex(power[k - 1], power[k], power[k + 1]) : [0, power[k]];
    if (best.length === count && height <= best[count - 1].power) continue;
    const place = best.findLastIndex((summit) => summit.power >= height) + 1;
    best.splice(place, 0, { frequency: first + (k + offset) * step, power: height });
    if (best.length > count) best.pop();
  }
  return best;
}

/** The best sinusoid near `frequency` and within the grid's range, by parabolas through ever closer exact values. */
function climb(sample: WeightedSample, frequency: number, { first, step, count }: FrequencyGrid): Sinusoid {
  const last = first + (count - 1) * step;
  let best = sinusoidAt(sample, frequency);
  for (const reach of [step / 2, step / 16, step / 1024]) {
    const [before, after] = [-reach, reach].map((shift) => sinusoidAt(sample, best.frequency + shift).power);
    const top = best.frequency + reach * vertex(before, best.power, after)[0];
    const next = sinusoidAt(sample, Math.max(first, Math.min(last, top)));
    if (next.power > best.power) best = next;
  }
  return best;
}

/** The `count` best sinusoids in the grid's range, best first. Each is refined before they are ranked. */
export function highestPeaks(
  sample: WeightedSample,
  power: Float64Array,
  grid: FrequencyGrid,
  count: number,
): Sinusoid[] {
  return summits(power, grid, count)
    .map((summit) => climb(sample, summit.frequency, grid))
    .sort((a, b) => b.power - a.power);
}

/** The options of `periodogramPeaks`. */
export interface PeakOptions {
  /** How many to give at most; 5 by default. */
  readonly count?: number;
  /** The top of the range, in cycles per unit of time. By default it is what the sampling resolves. */
  readonly highest?: number;
}

/**
 * The frequencies, in cycles per unit of time, of the highest Lomb-Scargle peaks, strongest first. The times must be
 * sorted; `NaN` values are skipped. It is made to seed searches: a series too short or flat to have peaks gives none.
 */
export function periodogramPeaks(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  { count = 5, highest }: PeakOptions = {},
): number[] {
  const all = new Float64Array(values);
  const times = Float64Array.from(time).filter((_, j) => Number.isFinite(all[j]));
  const span = times[times.length - 1] - times[0];
  if (times.length < 4 || !(span > 0)) return [];
  const sample = weightedSample(times, all.filter(Number.isFinite));
  if (!(sample.sd > 0 && sample.sd < Infinity)) return [];
  // However high the caller looks, the work stays in proportion to the series.
  const top = Math.min(highest ?? highestFrequency(times), Math.max(20_000, 5 * times.length) / span);
  if (!(top > 0)) return [];
  const grid = frequencyGrid(top / Math.ceil(4 * span * top), top);
  return summits(lombScarglePower(sample, grid), grid, count).map((summit) => summit.frequency);
}
