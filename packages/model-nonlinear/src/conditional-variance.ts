import {
  between,
  type Context,
  checkChoice,
  checkOptions,
  KalmarError,
  type Memory,
  type Parameter,
  type Pass,
  type PassRequest,
  type Predictor,
  type Series,
  type Values,
} from "@kalmar/core";
import { filled, laggedDot } from "@kalmar/numerics";
import { recall, remember } from "./memory.ts";
import { checkBounded, countGaps, moments } from "./sample.ts";
import { NORMAL_SHOCKS, type Shocks, studentShocks } from "./shocks.ts";

/** The options of `arch`, `garch` and `egarch`. */
export interface VolatilityOptions {
  /** The law of the shocks; normal by default. Student's adds the parameter `degrees`. */
  readonly distribution?: "normal" | "student";
}

/** The rows of one pass. */
export interface Track {
  /** `NaN` where missing. */
  readonly residuals: Float64Array;
  readonly variances: Float64Array;
  /** ∂ℓ/∂log h of each row's own density. The backward pass works in it, and it has `lags` zeros more at the end. */
  readonly slopes: Float64Array;
  /** What `advance` keeps for `differentiate`. */
  readonly kept: readonly Float64Array[];
}

/** A rule for the next conditional variance, at given parameters. */
export interface Recursion {
  /** The variance of the first `lags` rows, from the mean squared residual. */
  opening(meanSquare: number): number;
  /** Fills in the variances after the first `lags`. With `draw`, the residuals of those rows are drawn as well. */
  advance(track: Track, draw?: () => number): void;
  /** The adjoint of `opening` and `advance`: what the likelihood gains through the variances. */
  differentiate(
    track: Track,
    meanSquare: number,
  ): { byCoefficients: number[]; byMean: number; byMeanSquare: number; byMeanSize: number };
  /** Turns the variances that `advance` gave to missing future rows into their expectations. */
  expect?(variances: Float64Array): void;
  /** Where a simulation starts, and the factor by which each step forgets that. */
  longRun(): { variance: number; persistence: number };
}

/** A family of models y = mean + √h z, whose parameters are `mean`, the recursion's, and for Student's z `degrees`. */
export interface VarianceFamily {
  readonly name: string;
  readonly lags: number;
  readonly student: boolean;
  /** The number of arrays in a track's `kept`. */
  readonly kept: number;
  recursion(parameters: Values, shocks: Shocks): Recursion;
}

/** What the choice of distribution adds to a model's definition. */
export function readDistribution(
  model: string,
  options: VolatilityOptions,
): { student: boolean; inFormula: string; parameters: Record<string, Parameter> } {
  checkOptions(model, options, ["distribution"]);
  const student = checkChoice("distribution", options.distribution ?? "normal", ["normal", "student"]) === "student";
  if (!student) return { student, inFormula: "", parameters: {} };
  return { student, inFormula: ', distribution="student"', parameters: { degrees: between(2, 1000, 8) } };
}

/** Σ x[t] y[t − lag] over the rows of y from `from` on. */
export function laggedProduct(x: Float64Array, y: Float64Array, lag: number, from: number): number {
  return laggedDot(x.subarray(from, y.length), y, lag - from);
}

function shocksOf({ student }: VarianceFamily, { degrees }: Values): Shocks {
  return student ? studentShocks(degrees) : NORMAL_SHOCKS;
}

function emptyTrack({ lags, kept }: VarianceFamily, rows: number): Track {
  return {
    residuals: new Float64Array(rows),
    variances: new Float64Array(rows),
    slopes: new Float64Array(rows + lags),
    kept: Array.from({ length: kept }, () => new Float64Array(rows)),
  };
}

/** A track whose first `lags` rows are the remembered ones, and whose next `rows` are missing. */
function resumedTrack(family: VarianceFamily, memory: Memory, rows: number): Track {
  const track = emptyTrack(family, family.lags + rows);
  track.variances.set(memory.slice(0, family.lags));
  track.residuals.fill(Number.NaN).set(recall(memory.slice(family.lags)));
  return track;
}

function memoryOf({ residuals, variances }: Pick<Track, "residuals" | "variances">, lags: number): Memory {
  const [lastVariances, lastResiduals] = [filled(lags, variances[0]), filled(lags, Number.NaN)];
  for (let lag = 1; lag <= Math.min(lags, residuals.length); lag++) {
    lastVariances[lags - lag] = variances[residuals.length - lag];
    lastResiduals[lags - lag] = residuals[residuals.length - lag];
  }
  return lastVariances.concat(remember(lastResiduals));
}

function pass(
  family: VarianceFamily,
  parameters: Values,
  values: Float64Array,
  { memory, predictions, gradient }: PassRequest,
  trackFor: (rows: number) => Track,
): Pass {
  // Rows before the first value say nothing, so the recursion opens there.
  const first = memory ? 0 : values.findIndex((value) => !Number.isNaN(value));
  if (first < 0) throw new KalmarError("too-few-observations", `${family.name} needs observations; all are missing.`);
  const track = memory ? resumedTrack(family, memory, values.length) : trackFor(values.length - first);
  const shocks = shocksOf(family, parameters);
  const recursion = family.recursion(parameters, shocks);
  const from = memory ? family.lags : 0;
  const sample = moments(values.subarray(first), parameters.mean, track.residuals.subarray(from));
  if (!memory) track.variances.fill(recursion.opening(sample.meanSquare), 0, family.lags);
  recursion.advance(track);
  const density = shocks.density(track.residuals, track.variances, from, track.slopes);

  if (predictions) {
    predictions.mean.fill(parameters.mean).fill(Number.NaN, 0, first);
    predictions.sd.fill(Number.NaN, 0, first).set(track.variances.subarray(from).map(Math.sqrt), first);
  }
  if (gradient && !memory) {
    const through = recursion.differentiate(track, sample.meanSquare);
    gradient[0] = density.byMean + through.byMean - 2 * (sample.mean - parameters.mean) * through.byMeanSquare;
    gradient.set(through.byCoefficients, 1);
    if (family.student) {
      gradient[1 + through.byCoefficients.length] = density.byDegrees + through.byMeanSize * shocks.meanSizeByDegrees;
    }
  }
  return {
    logLikelihood: Number.isFinite(density.logLikelihood) ? density.logLikelihood : -Infinity,
    observations: density.observations,
    memory: memoryOf(track, family.lags),
  };
}

/** The steps after which a start is forgotten to one part in 10⁸, within reason. */
function burnIn(persistence: number): number {
  return persistence < 1 ? Math.min(Math.ceil(Math.log(1e-8) / Math.log(persistence)) + 20, 100_000) : 1000;
}

/** The likelihood with its gradient, the forecasts and the simulation of a family. */
export function variancePredictor(family: VarianceFamily): Predictor {
  // A search makes many passes over the same values, and fresh arrays would cost as much as a pass.
  const tracks = new WeakMap<Float64Array, Track>();
  return {
    hasGradient: true,
    run: (parameters, values, request) =>
      pass(family, parameters, values, request, (rows) => {
        const known = tracks.get(values);
        const track = known?.residuals.length === rows ? known : emptyTrack(family, rows);
        tracks.set(values, track);
        return track;
      }),
    forecast(parameters, memory, { steps, level }) {
      const shocks = shocksOf(family, parameters);
      const recursion = family.recursion(parameters, shocks);
      const track = resumedTrack(family, memory, steps);
      recursion.advance(track);
      const variances = track.variances.subarray(family.lags);
      recursion.expect?.(variances);
      const sd = checkBounded(variances.map(Math.sqrt), family.name);
      const reach = shocks.quantile((1 + level) / 2);
      const { mean } = parameters;
      const [lower, upper] = [sd.map((spread) => mean - reach * spread), sd.map((spread) => mean + reach * spread)];
      return { mean: new Float64Array(steps).fill(mean), sd, lower, upper };
    },
    simulate(parameters, { steps, random, memory }) {
      const shocks = shocksOf(family, parameters);
      const recursion = family.recursion(parameters, shocks);
      const { variance, persistence } = recursion.longRun();
      const calm = { residuals: Float64Array.of(Number.NaN), variances: Float64Array.of(variance) };
      const skipped = memory ? 0 : burnIn(persistence) * family.lags;
      const track = resumedTrack(family, memory ?? memoryOf(calm, family.lags), skipped + steps);
      recursion.advance(track, () => shocks.draw(random));
      const path = track.residuals.subarray(family.lags + skipped).map((residual) => parameters.mean + residual);
      return checkBounded(path, family.name);
    },
  };
}

/** The doubts that every family shares. */
export function sharedWarnings({ degrees }: Values, series: Series, context: Context): string[] {
  const warnings: string[] = [];
  const gaps = countGaps(series, context);
  if (gaps > 0) {
    warnings.push(
      `The grid has no value at ${gaps} of its points. Their shocks are replaced by their expectations, so the ` +
        "likelihood is approximate. If nothing happened at those times, as on a closed market, give the values alone.",
    );
  }
  if (degrees > 100) warnings.push("Student's law has over 100 degrees of freedom; normal errors would do as well.");
  if (degrees < 2.1) warnings.push("The tails are so heavy that the variance barely exists; do not rely on sd.");
  return warnings;
}
