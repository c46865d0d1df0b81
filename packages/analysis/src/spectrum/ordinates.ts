import { chiSquaredQuantile } from "@kalmar/numerics";
import type { Bounded } from "./types.ts";

/** The circle of `size` frequencies on which spectra are estimated. Those reported are 1 … size / 2. */
export interface Circle {
  readonly size: number;
  /** The time between values. */
  readonly step: number;
}

/** A function of the place on the circle, at each reported frequency. */
export function ordinates({ size }: Circle, entry: (k: number) => number): Float64Array {
  const out = new Float64Array(size >> 1);
  for (let k = 1; k <= out.length; k++) out[k - 1] = entry(k);
  return out;
}

/** A two-sided spectrum by the step as a one-sided one by the unit of time. The Nyquist frequency has no mirror image. */
export function oneSided(circle: Circle, twoSided: (k: number) => number): Float64Array {
  return ordinates(circle, (k) => (2 * k === circle.size ? 1 : 2) * circle.step * twoSided(k));
}

/**
 * The limits of densities for which `df` · estimate / truth is chi-squared, on `lost` degrees of freedom fewer. The
 * Nyquist frequency has half of each.
 */
export function densityLimits(circle: Circle, estimate: Float64Array, df: number, level: number, lost = 0): Bounded {
  const limit = (probability: number): Float64Array => {
    const [usual, last] = [1, 2].map((part) => df / part / chiSquaredQuantile(probability, (df - lost) / part));
    return ordinates(circle, (k) => estimate[k - 1] * (2 * k === circle.size ? last : usual));
  };
  return { estimate, lower: limit((1 + level) / 2), upper: limit((1 - level) / 2) };
}
