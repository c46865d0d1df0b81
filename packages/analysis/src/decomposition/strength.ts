import { centred, countPresent, largestSize, meanSquare, standardised } from "@kalmar/numerics";
import { stl } from "./stl.ts";

/** A variance below this share of the values' squared range is rounding. */
const NEGLIGIBLE = 1e-24;

/** Wang, Smith and Hyndman's 1 − var(remainder) / var(part + remainder), kept within 0 to 1. */
export function strengthOf(part: Float64Array, remainder: Float64Array, values: Float64Array): number {
  const size = largestSize(centred(values));
  const variance = (x: Float64Array): number => meanSquare(centred(x).map((entry) => entry / size));
  const whole = variance(remainder.map((x, t) => x + part[t]));
  return size > 0 && whole > NEGLIGIBLE ? Math.max(0, 1 - variance(remainder) / whole) : 0;
}

/**
 * How seasonal equally spaced values are, from 0 to 1, by STL as in R's forecast package, which takes a seasonal
 * difference above 0.64. `NaN` values are skipped. It is 0 for a constant, and for two periods or fewer.
 */
export function seasonalStrength(values: ArrayLike<number>, period: number): number {
  if (!Number.isInteger(period) || period < 2 || values.length <= 2 * period) return 0;
  const scaled = standardised(values);
  if (!scaled) return 0;
  // A phase that is seen only once is fitted exactly, however unseasonal the series.
  const phases = new Set<number>();
  for (let t = 0; t < scaled.length && phases.size < period; t++) if (!Number.isNaN(scaled[t])) phases.add(t % period);
  if (countPresent(scaled) <= 2 * phases.size) return 0;
  const { trend, seasonal } = stl(scaled, period, { interpolate: true });
  const remainder = scaled.map((x, t) => x - trend[t] - seasonal[t]);
  return strengthOf(seasonal, remainder, scaled);
}
