import { checkLevel } from "@kalmar/analysis";
import {
  type Calendar,
  type Context,
  isContinuous,
  type Moments,
  ratesOf,
  type Specified,
  spectralDensity,
} from "@kalmar/core";
import { indices } from "@kalmar/numerics";
import { aroundPeaks, deltaBand, momentsAt, readPoints } from "./second-order.ts";

/** The options of a model's `spectrum`. */
export interface ModelSpectrumOptions {
  /** In cycles per unit of time. By default 501 even points and more around sharp peaks, or 201 for several channels. */
  readonly at?: ArrayLike<number>;
  /** The band's coverage at each frequency; 0.95 by default. */
  readonly level?: number;
}

/** A stationary model's one-sided spectrum. After a transform it is that of the transformed values. */
export interface ModelSpectrum {
  readonly frequency: Float64Array;
  readonly density: Float64Array;
  /** From the parameters' covariance, by the delta method on the logarithm. Left out when there is no covariance. */
  readonly lower?: Float64Array;
  readonly upper?: Float64Array;
  readonly level: number;
  /** For a continuous model with observation noise, which `density` leaves out: the flat level it has at this sampling. */
  readonly noiseFloor?: number;
  readonly timeUnit?: Calendar["unit"];
  readonly warnings: readonly string[];
}

const INTERVALS = 500;

function defaultFrequencies(moments: Moments): Float64Array {
  const peaks = isContinuous(moments) ? ratesOf(moments).filter(({ real, imaginary }) => imaginary > -real) : [];
  const highest = Math.max(0.5 / moments.step, ...peaks.map(({ imaginary }) => imaginary / Math.PI));
  const even = indices(INTERVALS + 1).map((i) => (highest * i) / INTERVALS);
  const close = aroundPeaks(moments, (2 * highest) / INTERVALS).filter((f) => f > 0 && f < highest);
  return Float64Array.from(new Set([...even, ...close])).sort();
}

/** The spectrum of a stationary model of one channel, discrete or continuous, with a band for a fit. */
export function modelSpectrum(specified: Specified, context: Context, options: ModelSpectrumOptions): ModelSpectrum {
  const level = checkLevel(options.level);
  const moments = momentsAt(specified, context);
  const continuous = isContinuous(moments);
  const highest = continuous ? Infinity : 0.5 / context.step;
  const range = continuous ? "frequencies, none negative" : `frequencies from 0 to ${highest}, the Nyquist frequency`;
  const frequency =
    options.at === undefined ? defaultFrequencies(moments) : readPoints(options.at, highest * (1 + 1e-9), range);
  const density = frequency.map(spectralDensity(moments));
  const { reach, warnings } = deltaBand(specified, context, level, (near) =>
    frequency.map(spectralDensity(near)).map(Math.log),
  );
  const bound = (side: number, by: Float64Array): Float64Array =>
    density.map((d, k) => d && d * Math.exp(side * by[k]));
  return {
    frequency,
    density,
    ...(reach && { lower: bound(-1, reach), upper: bound(1, reach) }),
    level,
    ...(continuous && moments.whiteVariance > 0 && { noiseFloor: 2 * context.step * moments.whiteVariance }),
    ...(specified.calendar && { timeUnit: specified.calendar.unit }),
    warnings,
  };
}
