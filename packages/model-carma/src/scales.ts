import { type Context, KalmarError, type Series, sampling } from "@kalmar/core";

/** The sizes that start values are made from. Rates are per unit of time. */
export interface Scales {
  readonly variance: number;
  /** The decay rate of the first-order process whose neighbours are as alike as the series'. */
  readonly rate: number;
  /** About the slowest and fastest rates that the sampling can show. */
  readonly slowest: number;
  readonly fastest: number;
}

const known = new WeakMap<Series, Scales>();

function measure(series: Series, { meanGap, onGrid, step }: Context): Scales {
  const { time, values } = series;
  const width = series.channels.length;
  const gaps: number[] = [];
  let [count, mean, squares, changes, last] = [0, 0, 0, 0, -1];
  for (let k = 0; k < time.length; k++) {
    const y = values[k * width];
    if (Number.isNaN(y)) continue;
    const surprise = y - mean;
    mean += surprise / ++count;
    squares += surprise * (y - mean);
    if (last >= 0) changes += (y - values[last * width]) ** 2;
    if (last >= 0 && time[k] > time[last] && gaps.length < 10_000) gaps.push(time[k] - time[last]);
    last = k;
  }
  // Seasons without data make the mean gap far longer than the one between typical neighbours.
  const typical = Float64Array.from(gaps).sort()[gaps.length >> 1] ?? meanGap;
  const correlation = Math.min(1 - 1 / (count + 2), Math.max(0.1, 1 - changes / (2 * squares) || 0));
  return {
    variance: squares / count || 1,
    rate: -Math.log(correlation) / typical,
    slowest: 1 / (meanGap * Math.max(2, time.length)),
    fastest: onGrid ? (0.98 * Math.PI) / step : Math.min(4 / typical, 1 / sampling(series).smallestGap) * Math.PI,
  };
}

/** The scales of a series' first channel. */
export function scalesOf(series: Series, context: Context): Scales {
  const scales = known.get(series) ?? measure(series, context);
  known.set(series, scales);
  return scales;
}

/** σ² has the unit of time to the power 1 − 2p, which at a high order can leave the range of numbers. */
export function checkTimeUnit(formula: string, order: number, { meanGap }: Context): void {
  if (Math.abs(Math.log10(meanGap)) * 2 * order < 250) return;
  throw new KalmarError(
    "limit-exceeded",
    `With a mean gap of ${meanGap.toPrecision(3)}, the parameters of ${formula} are beyond the range of numbers. Give the times in a unit near that gap.`,
  );
}
