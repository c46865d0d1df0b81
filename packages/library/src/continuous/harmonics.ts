// A stationary signal as a sum of sinusoids, which is how Rice, and Sun and Chaika, simulate it.
import { isContinuous, type Moments, ratesOf, signalAutocovariance, spectralDensity } from "@kalmar/core";
import { indices, modulus, type Random } from "@kalmar/numerics";
import { aroundPeaks } from "../second-order.ts";

/** One sinusoid, and the variance of the band of frequencies for which it stands. */
export interface Harmonic {
  readonly frequency: number;
  readonly variance: number;
}

/** A continuous spectrum is followed this far beyond its fastest root, which leaves out 10⁻⁴ of the variance at most. */
const TAIL = 1e4;

/**
 * `count` sinusoids for a signal. A band's error in the autocovariance is about its variance times its width, so the
 * widths go as 1 / √density. Even widths would miss sharp peaks, and would make the path repeat itself.
 */
export function harmonicsOf(moments: Moments, count: number): Harmonic[] {
  const density = spectralDensity(moments);
  const highest = isContinuous(moments)
    ? (TAIL * Math.max(...ratesOf(moments).map(modulus))) / (2 * Math.PI)
    : 0.5 / moments.step;
  const landmarks = Float64Array.from(
    new Set([0, highest, ...aroundPeaks(moments, highest).filter((f) => f > 0 && f < highest)]),
  ).sort();
  // Cells much finer than the bands, between which the density is smooth.
  const parts = Math.ceil((8 * count) / landmarks.length) + 8;
  const cells = indices(landmarks.length - 1).flatMap((i) => {
    const width = (landmarks[i + 1] - landmarks[i]) / parts;
    return indices(parts).map((j) => {
      const low = landmarks[i] + j * width;
      const height = density(low + width / 2);
      return { low, width, height, length: width * Math.sqrt(height) };
    });
  });
  const share = cells.reduce((total, { length }) => total + length, 0) / count;
  if (!(share > 0)) return [];

  const bands = indices(count).map(() => ({ variance: 0, moment: 0 }));
  let travelled = 0;
  for (const { low, width, height, length } of cells) {
    const [from, to] = [travelled / share, (travelled + length) / share];
    for (let band = Math.floor(from); band < Math.min(to, count) && to > from; band++) {
      const [start, end] = [Math.max(from, band), Math.min(to, band + 1)].map(
        (x) => low + (width * (x - from)) / (to - from),
      );
      bands[band].variance += height * (end - start);
      bands[band].moment += (height * (end - start) * (start + end)) / 2;
    }
    travelled += length;
  }
  const correction =
    signalAutocovariance(moments, moments.step, 1)[0] / bands.reduce((total, { variance }) => total + variance, 0);
  return bands.map(({ variance, moment }) => ({ frequency: moment / variance, variance: variance * correction }));
}

/**
 * Adds Σ R cos(2π f t − U) to a path, with uniform phases U and E R² twice each harmonic's variance. Rice's amplitudes
 * are fixed. Sun and Chaika's have Rayleigh's law, which makes the path exactly normal.
 */
export function addHarmonics(
  path: Float64Array,
  time: Float64Array,
  harmonics: readonly Harmonic[],
  rayleigh: boolean,
  random: Random,
): void {
  for (const { frequency, variance } of harmonics) {
    const amplitude = Math.sqrt(2 * variance * (rayleigh ? -Math.log(1 - random.uniform()) : 1));
    const phase = random.uniform();
    for (let k = 0; k < time.length; k++) {
      const turns = frequency * (time[k] - time[0]) - phase;
      path[k] += amplitude * Math.cos(2 * Math.PI * (turns - Math.round(turns)));
    }
  }
}
