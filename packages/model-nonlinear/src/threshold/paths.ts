import { checkLimit, KalmarError, LIMITS, type Outlook } from "@kalmar/core";
import { normalQuantile, type Random } from "@kalmar/numerics";
import { checkBounded, moments } from "../sample.ts";
import type { Skeleton } from "./regimes.ts";

/** The number of paths behind a forecast. */
const FORECAST_PATHS = 10_000;

/** y[t] = skeleton(y, t) + sd · z, where the skeleton reads `lags` values. */
export interface Dynamics {
  readonly skeleton: Skeleton;
  readonly sd: number;
  readonly lags: number;
}

/** Many paths that move in step, of which only the last `lags` values are kept. */
class Ensemble {
  private readonly dynamics: Dynamics;
  private readonly random: Random;
  private windows: Float64Array;
  /** Each path's latest value, and its mean given the path before. */
  readonly values: Float64Array;
  readonly means: Float64Array;

  /** `past` starts with `lags` values that are present. Its later missing ones are drawn, given all the others. */
  constructor(dynamics: Dynamics, past: Float64Array, paths: number, random: Random) {
    const { lags } = dynamics;
    if (past.length < lags || past.subarray(0, lags).some(Number.isNaN)) {
      throw new KalmarError("too-few-observations", `threshold needs ${lags} values in a row to go on from.`);
    }
    this.dynamics = dynamics;
    this.random = random;
    this.values = new Float64Array(paths);
    this.means = new Float64Array(paths);
    this.windows = new Float64Array(paths * lags).map((_, i) => past[i % lags]);
    for (const value of past.subarray(lags)) this.step(value);
  }

  /** Moves on by one row, whose value is drawn unless it was `seen`. */
  step(seen = Number.NaN): void {
    const { values, means, windows, random } = this;
    const { skeleton, sd, lags } = this.dynamics;
    let shock = 0;
    for (let path = 0; path < values.length; path++) {
      // Opposite shocks in pairs make the mean exact for as long as the paths share a regime.
      shock = path % 2 === 0 ? sd * random.normal() : -shock;
      means[path] = skeleton(windows, (path + 1) * lags);
      values[path] = Number.isNaN(seen) ? means[path] + shock : seen;
    }
    windows.copyWithin(0, 1);
    for (let path = 0; path < values.length; path++) windows[(path + 1) * lags - 1] = values[path];
    if (!Number.isNaN(seen)) this.resample(seen);
  }

  /** Keeps each path in proportion to the density that it gave to the value seen, by systematic resampling. */
  private resample(seen: number): void {
    const { sd, lags } = this.dynamics;
    const misfits = this.means.map((mean) => ((seen - mean) / sd) ** 2 / 2);
    const least = misfits.reduce((a, b) => Math.min(a, b));
    const weights = misfits.map((misfit) => Math.exp(least - misfit));
    const spacing = weights.reduce((a, b) => a + b) / weights.length;
    const kept = new Float64Array(this.windows.length);
    let [source, rest] = [0, spacing * this.random.uniform()];
    for (let path = 0; path < weights.length; path++, rest += spacing) {
      while (rest >= weights[source] && source < weights.length - 1) rest -= weights[source++];
      kept.set(this.windows.subarray(source * lags, (source + 1) * lags), path * lags);
    }
    this.windows = kept;
  }

  /** The values of one path, chosen at random. */
  drawWindow(): Float64Array {
    const { lags } = this.dynamics;
    const path = Math.floor(this.random.uniform() * this.values.length);
    return this.windows.slice(path * lags, (path + 1) * lags);
  }
}

/** Forecasts from simulated paths. A step at which all paths have the same mean is normal, and is given exactly. */
export function forecastByPaths(
  dynamics: Dynamics,
  past: Float64Array,
  { steps, level, random }: { steps: number; level: number; random: Random },
): Outlook {
  checkLimit("The number of steps of a threshold forecast", steps + past.length, LIMITS.cells / FORECAST_PATHS);
  const ensemble = new Ensemble(dynamics, past, FORECAST_PATHS, random);
  const [mean, sd, lower, upper] = [0, 0, 0, 0].map(() => new Float64Array(steps));
  const reach = dynamics.sd * normalQuantile((1 + level) / 2);
  const outside = Math.floor((FORECAST_PATHS * (1 - level)) / 2);
  for (let k = 0; k < steps; k++) {
    ensemble.step();
    checkBounded(ensemble.values, "threshold");
    mean[k] = moments(ensemble.means, ensemble.means[0]).mean;
    const spread = moments(ensemble.means, mean[k]).meanSquare;
    sd[k] = Math.sqrt(spread + dynamics.sd ** 2);
    const sorted = spread > 0 ? ensemble.values.toSorted() : undefined;
    lower[k] = sorted ? sorted[outside] : mean[k] - reach;
    upper[k] = sorted ? sorted[FORECAST_PATHS - 1 - outside] : mean[k] + reach;
  }
  return { mean, sd: checkBounded(sd, "threshold"), lower, upper };
}

/** One path that goes on from `past`. */
export function drawPath(dynamics: Dynamics, past: Float64Array, steps: number, random: Random): Float64Array {
  const { skeleton, sd, lags } = dynamics;
  const path = new Float64Array(lags + steps);
  // One path is enough to bridge missing values, unless later values have a say in them.
  const paths = past.subarray(lags).every(Number.isNaN) ? 1 : FORECAST_PATHS / 10;
  path.set(new Ensemble(dynamics, past, paths, random).drawWindow());
  for (let t = lags; t < path.length; t++) path[t] = skeleton(path, t) + sd * random.normal();
  return checkBounded(path.slice(lags), "threshold");
}
