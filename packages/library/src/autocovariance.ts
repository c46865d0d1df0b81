import { checkLevel } from "@kalmar/analysis";
import {
  type Calendar,
  checkOptions,
  checkWhole,
  GRID_TOLERANCE,
  KalmarError,
  LIMITS,
  type Moments,
  type Specified,
  signalAutocovariance,
} from "@kalmar/core";
import { deltaBand, momentsAt, readPoints } from "./second-order.ts";
import { contextFor } from "./specified.ts";

/** The options of `autocovariance`. */
export interface AutocovarianceOptions {
  /** The highest lag, in steps of the grid or of the mean gap; 20 by default. */
  readonly lags?: number;
  /** These lags instead, in units of time. */
  readonly at?: ArrayLike<number>;
  /** The band's coverage at each lag; 0.95 by default. */
  readonly level?: number;
}

/** The result of `autocovariance`. After a transform it is that of the transformed values. */
export interface Autocovariance {
  /** In units of time. */
  readonly lag: Float64Array;
  /** That of the observations: `noise()` adds to it at lag 0. */
  readonly autocovariance: Float64Array;
  readonly autocorrelation: Float64Array;
  /** A band for `autocovariance` from the parameters' covariance. Left out when there is no covariance. */
  readonly lower?: Float64Array;
  readonly upper?: Float64Array;
  readonly level: number;
  readonly timeUnit?: Calendar["unit"];
  readonly warnings: readonly string[];
}

function atLag(moments: Moments, lag: number): number {
  const steps = lag / moments.step;
  if (Math.abs(steps - Math.round(steps)) > GRID_TOLERANCE && moments.signals.some(({ continuous }) => !continuous)) {
    throw new KalmarError(
      "off-grid",
      `A discrete model has lags only at multiples of its step, ${moments.step}; got ${lag}.`,
    );
  }
  return signalAutocovariance(moments, lag, 2)[1] + (lag === 0 ? moments.whiteVariance : 0);
}

/**
 * The autocovariance of a stationary model of one channel, discrete or continuous, with a band for a fit.
 *
 * @example
 * autocovariance(fit(carma(2, 1), { time, values }), { at: [0, 0.5, 1] }).autocorrelation
 */
export function autocovariance(specified: Specified, options: AutocovarianceOptions = {}): Autocovariance {
  checkOptions("autocovariance", options, ["lags", "at", "level"]);
  const { at, lags } = options;
  if (at !== undefined && lags !== undefined) throw new KalmarError("bad-option", "Give lags or at, not both.");
  const level = checkLevel(options.level);
  const context = contextFor("autocovariance", specified);
  const lag =
    at === undefined
      ? Float64Array.from({ length: checkWhole("lags", lags ?? 20, 0, LIMITS.horizon) + 1 }, (_, k) => k * context.step)
      : readPoints(at, Infinity, "lags, none negative");
  const curve = (moments: Moments): Float64Array => {
    if (at !== undefined) return lag.map((time) => atLag(moments, time));
    const even = signalAutocovariance(moments, context.step, lag.length);
    even[0] += moments.whiteVariance;
    return even;
  };
  const moments = momentsAt(specified, context);
  const variance = atLag(moments, 0);
  if (!(variance > 0)) {
    throw new KalmarError(
      "bad-parameter",
      `${specified.model.formula} has no variance at these values, so it has no autocorrelation.`,
    );
  }
  const values = curve(moments);
  const { reach, warnings } = deltaBand(specified, context, level, curve);
  return {
    lag,
    autocovariance: values,
    autocorrelation: values.map((value) => value / variance),
    ...(reach && {
      lower: values.map((value, k) => value - reach[k]),
      upper: values.map((value, k) => value + reach[k]),
    }),
    level,
    ...(specified.calendar && { timeUnit: specified.calendar.unit }),
    warnings,
  };
}
