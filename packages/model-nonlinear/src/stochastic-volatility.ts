import {
  between,
  checkOptions,
  defineModel,
  filter,
  KalmarError,
  logLikelihood,
  type Memory,
  type Model,
  type Predictor,
  positive,
  quote,
  real,
  type Series,
  type Spread,
  smooth,
  type Values,
  withLazyFields,
} from "@kalmar/core";
import { fallsTo, normalProbability, normalQuantile } from "@kalmar/numerics";
import { logVarianceBlock } from "./log-variance.ts";
import { checkBounded, meanAndVariance, moments } from "./sample.ts";

type Name = "gamma0" | "gamma1" | "sigma2";

/** The options of `stochasticVolatility`. */
export interface StochasticVolatilityOptions {
  /** The known mean of the values; 0 by default. */
  readonly mean?: number;
}

/** The mean and variance of log z² for a standard normal z: −γ − log 2, and π² / 2. */
const LOG_SQUARE = { mean: -1.2703628454614782, variance: 4.934802200544679 };

/** The log variance about its long-run mean, seen through log z² as if that were normal. */
function linearModel(): Model<"gamma1" | "sigma2" | "firstMean" | "firstVariance"> {
  return defineModel({
    name: "logVariance",
    parameters: { gamma1: real(), sigma2: positive(), firstMean: real(), firstVariance: positive() },
    stateSpace: ({ gamma1, sigma2, firstMean, firstVariance }) => ({
      transition: [[gamma1]],
      stateNoise: [[sigma2]],
      observation: [[1]],
      observationNoise: [[LOG_SQUARE.variance]],
      initial: { mean: [firstMean], covariance: [[firstVariance]] },
    }),
  });
}

/** The mean and variance of the log variance in the long run. A memory holds the same two for the next row. */
function longRun({ gamma0, gamma1, sigma2 }: Values<Name>): Memory {
  return [gamma0 / (1 - gamma1), sigma2 / (1 - gamma1 * gamma1)];
}

/** log (y − mean)². An exact zero has none, and counts as missing: any offset instead would bias the quiet spells. */
function logSquares(values: Float64Array, mean: number): Float64Array {
  return values.map((value) => (value === mean ? Number.NaN : 2 * Math.log(Math.abs(value - mean))));
}

/** The x with P(|y| ≤ x) = level, where y = exp(h / 2) z and h is normal with mean 0. */
function mixtureReach(variance: number, level: number): number {
  // The trapezoid rule converges geometrically on a normal weight.
  const nodes = Array.from({ length: 65 }, (_, i) => (i - 32) / 4);
  const weights = nodes.map((u) => Math.exp((-u * u) / 2) / (4 * Math.sqrt(2 * Math.PI)));
  const shifts = nodes.map((u) => (Math.sqrt(variance) * u) / 2);
  const centre = Math.log(normalQuantile((1 + level) / 2));
  const outside = (logReach: number): number =>
    shifts.reduce((p, shift, i) => p + 2 * weights[i] * normalProbability(-Math.exp(logReach - shift)), 0);
  return Math.exp(fallsTo(1 - level, outside, centre + shifts[0], centre - shifts[0]));
}

function volatilityOf({ mean, sd }: Spread): Spread {
  const expected = mean.map((h, t) => Math.exp(h / 2 + sd[t] ** 2 / 8));
  return { mean: expected, sd: expected.map((value, t) => value * Math.sqrt(Math.expm1(sd[t] ** 2 / 4))) };
}

function quasiPredictor(mean: number): Predictor<Name> {
  const model = linearModel();
  const linearise = (given: Values<Name>, logs: Float64Array, [firstMean, firstVariance]: Memory) => {
    const [centre] = longRun(given);
    const parameters = { gamma1: given.gamma1, sigma2: given.sigma2, firstMean: firstMean - centre, firstVariance };
    // One missing row more makes the filter predict the row that comes next.
    const series = new Float64Array(logs.length + 1).fill(Number.NaN, logs.length);
    for (let t = 0; t < logs.length; t++) series[t] = logs[t] - LOG_SQUARE.mean - centre;
    return { centre, parameters, series };
  };
  return {
    run(given, values, { memory = longRun(given), predictions }) {
      if (!(Math.abs(given.gamma1) < 1)) return { logLikelihood: -Infinity, observations: 0, memory };
      const logs = logSquares(values, mean);
      const { centre, parameters, series } = linearise(given, logs, memory);
      const sample = moments(logs, 0);
      let filtered: Spread | undefined;
      const predict = (row: number): Memory => {
        filtered ??= filter({ model, parameters }, { series, states: false });
        return [centre + filtered.mean[row], Math.max(filtered.sd[row] ** 2 - LOG_SQUARE.variance, 0)];
      };
      for (let t = 0; predictions && t < values.length; t++) {
        const [logVariance, spread] = predict(t);
        predictions.mean[t] = mean;
        predictions.sd[t] = Math.exp(logVariance / 2 + spread / 4);
      }
      const found = {
        // The density of y is that of log y² over |y|.
        logLikelihood: sample.count && logLikelihood(model, parameters, series) - (sample.count * sample.mean) / 2,
        observations: sample.count,
      };
      // A search never asks, and so stays on the compiled filter.
      return withLazyFields(found, { memory: () => predict(values.length) });
    },
    forecast({ gamma0, gamma1, sigma2 }, [logVariance, spread], { steps, level }) {
      const [sd, reach] = [new Float64Array(steps), new Float64Array(steps)];
      let [solvedSpread, solvedReach] = [Infinity, 0];
      for (let k = 0; k < steps; k++) {
        if (Math.abs(spread - solvedSpread) > 1e-9) [solvedSpread, solvedReach] = [spread, mixtureReach(spread, level)];
        sd[k] = Math.exp(logVariance / 2 + spread / 4);
        reach[k] = Math.exp(logVariance / 2) * solvedReach;
        logVariance = gamma0 + gamma1 * logVariance;
        spread = gamma1 * gamma1 * spread + sigma2;
      }
      const [lower, upper] = [reach.map((half) => mean - half), reach.map((half) => mean + half)];
      return { mean: new Float64Array(steps).fill(mean), sd, lower, upper };
    },
    simulate(given, { steps, random, memory = longRun(given) }) {
      let logVariance = memory[0] + Math.sqrt(memory[1]) * random.normal();
      const path = new Float64Array(steps);
      for (let t = 0; t < steps; t++) {
        path[t] = mean + Math.exp(logVariance / 2) * random.normal();
        logVariance = given.gamma0 + given.gamma1 * logVariance + Math.sqrt(given.sigma2) * random.normal();
      }
      return checkBounded(path, "stochasticVolatility");
    },
    smooth(given, values) {
      const { centre, parameters, series } = linearise(given, logSquares(values, mean), longRun(given));
      const smoothed = smooth({ model, parameters }, { series });
      const logVariance = { mean: smoothed.mean.slice(0, -1).map((h) => centre + h), sd: smoothed.sd.slice(0, -1) };
      const volatility = volatilityOf(logVariance);
      return { ...volatility, components: { volatility, logVariance } };
    },
  };
}

function doubts({ values }: Series, mean: number): string[] {
  const warnings = [
    "The likelihood is a quasi-likelihood, which takes the log squares to be normal. " +
      "Its standard errors are approximate, and its criteria cannot be compared with those of other models.",
  ];
  const zeros = values.filter((value) => value === mean).length;
  if (zeros > 0) warnings.push(`The series is exactly ${mean} in ${zeros} of its rows, which count as missing.`);
  const sample = moments(values, mean);
  if (Math.abs(sample.mean - mean) > Math.max(0.1, 4 / Math.sqrt(sample.count)) * Math.sqrt(sample.meanSquare)) {
    warnings.push(
      `The model takes the mean to be ${mean}, but the values average ${sample.mean.toPrecision(4)}. Set its option mean.`,
    );
  }
  return warnings;
}

/**
 * Log-normal stochastic volatility: y = exp(h / 2) z, where h[t + 1] = gamma0 + gamma1 h[t] + η and η has the variance
 * `sigma2`. Its likelihood is a quasi-likelihood, from the Kalman filter on log y². `smooth` gives exp(h / 2).
 *
 * @example
 * smooth(fit(stochasticVolatility(), returns)).mean
 */
export function stochasticVolatility(options: StochasticVolatilityOptions = {}): Model<Name> {
  checkOptions("stochasticVolatility", options, ["mean"]);
  const { mean = 0 } = options;
  if (!Number.isFinite(mean)) throw new KalmarError("bad-option", `mean must be a finite number; got ${quote(mean)}.`);
  return defineModel<Name>({
    name: "stochasticVolatility",
    formula: `stochasticVolatility(${mean === 0 ? "" : `mean=${mean}`})`,
    parameters: { gamma0: real(), gamma1: between(-1, 1), sigma2: positive() },
    blocks: [logVarianceBlock("gamma0", ["gamma1"])],
    predictor: quasiPredictor(mean),
    start(series) {
      meanAndVariance(series, "stochasticVolatility");
      const logs = logSquares(series.values, mean);
      const centre = moments(logs, 0).mean;
      const spread = Math.max(moments(logs, centre).meanSquare - LOG_SQUARE.variance, 0.3);
      return [0.95, 0.5].map((gamma1) => ({
        gamma0: (1 - gamma1) * (centre - LOG_SQUARE.mean),
        gamma1,
        sigma2: (1 - gamma1 * gamma1) * spread,
      }));
    },
    details(values) {
      const [meanLogVariance, spread] = longRun(values);
      return { quasiLikelihood: true, meanLogVariance, variance: Math.exp(meanLogVariance + spread / 2) };
    },
    warnings: (_, series) => doubts(series, mean),
  });
}
