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
import {
  cholesky,
  choleskyLogDeterminant,
  largestInverseRoot,
  type Rows,
  toPartialCorrelations,
} from "@kalmar/numerics";
import { perfectlyPredictable, readSample, type Sample, seriesRefusal } from "./sample.ts";

/** One order's estimate. */
export interface Solution {
  /** [lag − 1][row][column]. */
  readonly coefficients: Rows[];
  readonly covariance: Rows;
  /** The number of rows behind the estimate. */
  readonly rows: number;
  /** Set when `rows` and `covariance` give no likelihood that compares with the other orders'. */
  readonly needsExactLikelihood?: boolean;
  /** Set when the method itself guarantees it. */
  readonly stationary?: true;
  readonly warnings?: readonly string[];
  /** The sampling covariance of the coefficients, in the order of `coefficients.flat(2)`. */
  coefficientCovariance(): Rows;
}

/**
 * The work that all orders share, done. It throws for an order that the data cannot support.
 * `held` has the values of fixed coefficients, by their place in `coefficients.flat(2)`.
 */
export type Pass = (order: number, held?: ReadonlyMap<number, number>) => Solution;

/** One way to estimate autoregressions. */
export interface AutoregressionMethod {
  /** The value of `method` that chooses it. */
  readonly name: string;
  /** Whether its pass can hold coefficients fixed. */
  readonly holdsCoefficients?: boolean;
  /** Why it cannot serve a series on a grid, as a clause; nothing when it can. */
  refusal?(series: Series): string | undefined;
  /** Makes one pass for the orders up to `highest`, or for as many of them as the data support. */
  pass(sample: Sample, highest: number): Pass;
}

/** What every order's result has. */
interface Scored {
  readonly order: number;
  readonly logLikelihood: number;
  /** −2ℓ + 2k. As in `fit`, k counts the coefficients, the variances and any estimated mean. */
  readonly aic: number;
  readonly stationary: boolean;
}

/** y − mean = Σ coefficients[i − 1] Bⁱ (y − mean) + ε. */
export interface AutoregressionOrder extends Scored {
  readonly coefficients: number[];
  /** Of ε. */
  readonly variance: number;
}

/** The same for several channels. */
export interface VectorAutoregressionOrder extends Scored {
  /** [lag − 1][row][column]. */
  readonly coefficients: Rows[];
  /** Of ε. */
  readonly covariance: Rows;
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

/** The vector autoregressions of every order from 0. */
export interface VectorAutoregressions extends Pick<Autoregressions, "observations" | "warnings"> {
  readonly orders: VectorAutoregressionOrder[];
  /** The one with the least AIC. */
  readonly best: VectorAutoregressionOrder;
  readonly mean: number[];
  readonly channels: readonly string[];
}

/** The options of the plain estimators. */
export interface CentringOptions<Mean = number> {
  /** A known mean, in place of the sample's. */
  readonly mean?: Mean;
}

/** ℓ = −½ n (k log 2π + log det Σ + k), the Gaussian likelihood of n residuals whose covariance is Σ. */
export function residualLikelihood({ covariance, rows, coefficients }: Solution): number {
  const factor = cholesky(covariance);
  if (!factor) throw perfectlyPredictable(coefficients.length);
  return -0.5 * rows * (covariance.length * (Math.log(2 * Math.PI) + 1) + choleskyLogDeterminant(factor));
}

/** Whether an estimate has a stationary law. */
export function isStationary({ stationary, coefficients, covariance }: Solution): boolean {
  if (stationary) return true;
  if (covariance.length > 1) return largestInverseRoot(coefficients) < 1;
  return toPartialCorrelations(coefficients.flat(2)) !== undefined;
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

/** The `mean` option as one finite number for each channel, or as none. */
export function readMean(mean: unknown, channels: number): number[] {
  const list: unknown[] = mean === undefined ? [] : [mean].flat();
  if (mean === undefined || (list.length === channels && list.every(Number.isFinite))) return list as number[];
  const wanted = channels === 1 ? "a finite number" : `a list of ${channels} finite numbers`;
  throw new KalmarError("bad-option", `mean must be ${wanted}; got ${quote(mean)}.`);
}

function estimateOrders(
  method: AutoregressionMethod,
  series: Series,
  highest: number,
  mean: unknown,
): VectorAutoregressions {
  checkWhole("The order", highest, 0, LIMITS.order);
  const k = series.channels.length;
  const known = readMean(mean, k);
  const sample = readSample(series, known);
  const pass = method.pass(sample, highest);
  const last = pass(highest);
  const orders = Array.from({ length: highest + 1 }, (_, order): VectorAutoregressionOrder => {
    const solution = order === highest ? last : pass(order);
    const { coefficients, covariance } = solution;
    const logLikelihood = residualLikelihood(solution);
    const count = k * k * order + (k * (k + 1)) / 2 + k - known.length;
    const aic = 2 * (count - logLikelihood);
    return { order, coefficients, covariance, logLikelihood, aic, stationary: isStationary(solution) };
  });
  const best = orders.reduce((a, b) => (b.aic < a.aic ? b : a));
  const warnings = [...(last.warnings ?? [])];
  if (!best.stationary) warnings.push(`The best order, ${best.order}, has an estimate that is not stationary.`);
  return { orders, best, mean: [...sample.mean], channels: series.channels, observations: last.rows * k, warnings };
}

/** A method as a plain function of several channels. `owner` is its name in messages. */
export function everyVectorOrder(
  owner: string,
  method: AutoregressionMethod,
  input: SeriesInput,
  highest: number,
  options: CentringOptions<readonly number[]>,
): VectorAutoregressions {
  checkOptions(owner, options, ["mean"]);
  const series = readSeries(input, { borrow: true });
  checkServable(owner, series, method);
  return estimateOrders(method, series, highest, options.mean);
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
  checkOneChannel(owner, series, "Use vectorYuleWalker or vectorLeastSquares.");
  checkServable(owner, series, method);
  const found = estimateOrders(method, series, highest, options.mean);
  const orders = found.orders.map(({ coefficients, covariance, ...scored }) => ({
    ...scored,
    coefficients: coefficients.flat(2),
    variance: covariance[0][0],
  }));
  return {
    orders,
    best: orders[found.best.order],
    partialCorrelations: orders.slice(1).map(({ coefficients, order }) => coefficients[order - 1]),
    mean: found.mean[0],
    observations: found.observations,
    warnings: found.warnings,
  };
}
