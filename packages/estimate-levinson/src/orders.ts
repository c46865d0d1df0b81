// A method as a plain function, which gives every order of one channel at once.

import {
  checkOptions,
  checkWhole,
  KalmarError,
  LIMITS,
  quote,
  readSeries,
  type Series,
  type SeriesInput,
  sampling,
} from "@kalmar/core";
import { indices } from "@kalmar/numerics";
import { type AutoregressionMethod, isStationary, residualLikelihood } from "./method.ts";
import { readSample, type Sample, seriesRefusal } from "./sample.ts";

/** y − mean = Σ coefficients[i − 1] Bⁱ (y − mean) + ε. */
export interface AutoregressionOrder {
  readonly order: number;
  readonly coefficients: number[];
  /** Of ε. */
  readonly variance: number;
  readonly logLikelihood: number;
  /** −2ℓ + 2k. As in `fit`, k counts the coefficients, the variance and any estimated mean. */
  readonly aic: number;
  readonly stationary: boolean;
}

/** The autoregressions of every order from 0. */
export interface Autoregressions {
  readonly orders: AutoregressionOrder[];
  /** The one with the least AIC. */
  readonly best: AutoregressionOrder;
  /** [order − 1]: each order's last coefficient. */
  readonly partialCorrelations: number[];
  readonly mean: number;
  /** The number of values in the likelihood, which is the same for every order. */
  readonly observations: number;
  readonly warnings: readonly string[];
}

/** The options of the plain estimators. */
export interface CentringOptions {
  /** A known mean, in place of the sample's. */
  readonly mean?: number;
}

/** Refuses a series that the plain function named `owner` cannot serve, since it has no other method to turn to. */
export function checkServable(owner: string, series: Series, method?: AutoregressionMethod): void {
  const refusal = seriesRefusal(series) ?? method?.refusal?.(series);
  if (refusal === undefined) return;
  const { grid, repeatedRow } = sampling(series);
  const code = repeatedRow !== undefined ? "repeated-time" : grid ? "unsupported" : "off-grid";
  const advice =
    code === "unsupported" ? "Use fit, whose exact likelihood can." : "Fit a continuous model, such as car(2).";
  throw new KalmarError(code, `${owner} cannot serve this series: ${refusal}. ${advice}`);
}

/** Refuses several channels. `advice` is the way out. */
export function checkOneChannel(owner: string, { channels }: Series, advice: string): void {
  if (channels.length === 1) return;
  throw new KalmarError("unsupported", `${owner} takes one channel, and the series has ${channels.length}. ${advice}`);
}

/** The sample of one channel, about the option `mean` if that is given. */
export function sampleAbout(series: Series, mean: number | undefined): Sample {
  if (mean === undefined || Number.isFinite(mean)) return readSample(series, [mean]);
  throw new KalmarError("bad-option", `mean must be a finite number; got ${quote(mean)}.`);
}

/** A method as a plain function of one channel. `owner` is its name in messages. */
export function everyOrder(
  owner: string,
  method: AutoregressionMethod,
  input: SeriesInput,
  highest: number,
  options: CentringOptions,
): Autoregressions {
  checkOptions(owner, options, ["mean"]);
  const series = readSeries(input, { borrow: true });
  checkOneChannel(owner, series, 'Use select on varma(p), with the method "yule-walker" or "least-squares".');
  checkServable(owner, series, method);
  checkWhole("The order", highest, 0, LIMITS.order);
  const sample = sampleAbout(series, options.mean);
  const pass = method.pass(sample, highest);
  const last = pass(highest);
  const orders = indices(highest + 1).map((order): AutoregressionOrder => {
    const solution = order === highest ? last : pass(order);
    const logLikelihood = residualLikelihood(solution);
    const estimated = order + (options.mean === undefined ? 2 : 1);
    return {
      order,
      coefficients: solution.coefficients.flat(2),
      variance: solution.covariance[0][0],
      logLikelihood,
      aic: 2 * (estimated - logLikelihood),
      stationary: isStationary(solution),
    };
  });
  const best = orders.reduce((a, b) => (b.aic < a.aic ? b : a));
  const warnings = [...(last.warnings ?? [])];
  if (!best.stationary) warnings.push(`The best order, ${best.order}, has an estimate that is not stationary.`);
  return {
    orders,
    best,
    partialCorrelations: orders.slice(1).map(({ coefficients, order }) => coefficients[order - 1]),
    mean: sample.mean[0],
    observations: last.rows,
    warnings,
  };
}
