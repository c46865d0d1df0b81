import type { Context, Series } from "@kalmar/core";
import { sampling } from "@kalmar/core";
import { type Complex, modulus, polynomialRoots } from "@kalmar/numerics";
import { rationalVariance } from "./hurwitz.ts";
import { descending, type Rational } from "./rational.ts";

/** A root of α or β. A complex pair appears once, with a positive imaginary part. */
export interface Root extends Complex {
  /** In cycles per unit of time; 0 for a real root. */
  readonly frequency: number;
  /** 1 / frequency. A real root has none. */
  readonly period?: number;
  /** The time in which the root's part of the autocovariance falls by a factor of e. */
  readonly decayTime: number;
}

/** A polynomial's roots, slowest to decay first. */
export function describeRoots(polynomial: readonly number[]): Root[] {
  return polynomialRoots(polynomial)
    .sort((a, b) => b.real - a.real || a.imaginary - b.imaginary)
    .map(({ real, imaginary }) => {
      const frequency = imaginary / (2 * Math.PI);
      return { real, imaginary, frequency, ...(frequency > 0 && { period: 1 / frequency }), decayTime: -1 / real };
    });
}

/** The `details` that every continuous ARMA model gives. */
export function rationalDetails({ alpha, beta, sigma2 }: Rational): Record<string, unknown> {
  return { roots: describeRoots(alpha), alpha: descending(alpha), variance: sigma2 * rationalVariance(alpha, beta) };
}

const rounded = (x: number): number => Number(x.toPrecision(3));

function doubtAbout(root: Root, series: Series, { onGrid, step }: Context): string | undefined {
  const span = series.time[series.time.length - 1] - series.time[0];
  const finest = onGrid ? step : sampling(series).smallestGap;
  const decay = `decay time ${rounded(root.decayTime)}`;
  if (root.decayTime < finest / 5) {
    return `dies away between the closest observations (${decay}), so the sampling cannot resolve it; try a lower order, with noise()`;
  }
  if (onGrid && root.frequency * step > 0.499) {
    return `has the frequency ${rounded(root.frequency)}, at or beyond the Nyquist frequency ${rounded(0.5 / step)}, so the grid cannot tell it from an alias`;
  }
  if (root.frequency * finest > 1) {
    return `has the period ${rounded(1 / root.frequency)}, shorter than the smallest gap, so it may be an alias`;
  }
  if (root.decayTime <= 2 * span) return undefined;
  const instead = root.period ? `periodic(${rounded(root.period)}, 1)` : "level()";
  return `is on the boundary of stationarity: it hardly decays within the series (${decay}, span ${rounded(span)}); ${instead} may suit better`;
}

/** Doubts about roots that lie on the boundary, or beyond what the sampling can resolve. */
export function rootWarnings(alpha: readonly number[], series: Series, context: Context): string[] {
  return describeRoots(alpha).flatMap((root, i) => {
    const doubt = doubtAbout(root, series, context);
    return doubt ? [`Root ${i + 1} ${doubt}.`] : [];
  });
}

/** Doubts about the roots of β: those that cancel one of α, and those on the boundary of the minimum-phase region. */
export function zeroWarnings({ alpha, beta }: Rational, series: Series): string[] {
  const poles = describeRoots(alpha);
  const span = series.time[series.time.length - 1] - series.time[0];
  return describeRoots(beta).flatMap((zero, i) => {
    const name = `Moving-average root ${i + 1}`;
    const twin = poles.findIndex(
      ({ real, imaginary }) => Math.hypot(real - zero.real, imaginary - zero.imaginary) < -0.01 * real,
    );
    if (twin >= 0) return [`${name} cancels root ${twin + 1}, so a lower p and q fit as well.`];
    if (modulus(zero) * sampling(series).smallestGap > 100) {
      return [`${name} is too fast for the sampling to resolve, so a lower q fits as well.`];
    }
    if (Math.abs(zero.real) * span > 0.05) return [];
    return [`${name} is on the boundary: the spectrum vanishes at the frequency ${rounded(zero.frequency)}.`];
  });
}
