import { fallsTo } from "@kalmar/numerics";
import { fourierTransform } from "../fourier/transform.ts";
import { kolmogorovTail } from "./kolmogorov.ts";

/** The share of the periodogram up to each frequency, which for white noise rises along a straight line. */
export interface CumulativePeriodogram {
  /** In cycles an observation, below one half. */
  readonly frequency: Float64Array;
  readonly cumulative: Float64Array;
  /** White noise stays wholly between these with probability `level`. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Kolmogorov and Smirnov's distance from the line. */
  readonly statistic: number;
  readonly pValue: number;
}

/**
 * Bartlett's test on five or more complete, standardised values. For Gaussian white noise, the first q − 1 shares of
 * the q ordinates between 0 and the Nyquist frequency are distributed as that many sorted uniform values.
 */
export function cumulativePeriodogram(x: Float64Array, level: number): CumulativePeriodogram {
  const n = x.length;
  const transform = fourierTransform(x);
  const sums = new Float64Array((n - 1) >> 1);
  let total = 0;
  for (let k = 1; k <= sums.length; k++) {
    total += transform[2 * k] ** 2 + transform[2 * k + 1] ** 2;
    sums[k - 1] = total;
  }
  // Values that only alternate have all their power at the Nyquist frequency, and none to share out below it.
  const cumulative = sums.map((sum) => (total > 1e-20 * n * n ? sum / total : 0));
  const m = sums.length - 1;
  let statistic = 0;
  for (let i = 0; i < m; i++) statistic = Math.max(statistic, (i + 1) / m - cumulative[i], cumulative[i] - i / m);
  const critical = fallsTo(1 - level, (d) => kolmogorovTail(d, m), 0, 1);
  return {
    frequency: sums.map((_, i) => (i + 1) / n),
    cumulative,
    lower: sums.map((_, i) => Math.max(0, Math.min(1, (i + 1) / m - critical))),
    upper: sums.map((_, i) => Math.min(1, i / m + critical)),
    statistic,
    pValue: kolmogorovTail(statistic, m),
  };
}
