import {
  byName,
  checkBetween,
  checkOptions,
  checkWhole,
  defineModel,
  LIMITS,
  type Model,
  numbered,
  type Pass,
  type PassRequest,
  positive,
  real,
  type Values,
} from "@kalmar/core";
import { recall, remember } from "../memory.ts";
import { estimateRegimes } from "./least-squares.ts";
import { type Dynamics, drawPath, forecastByPaths } from "./paths.ts";
import { predictableRows, type Regimes, skeletonOf } from "./regimes.ts";

/** The options of `threshold`. */
export interface ThresholdOptions {
  /** The lag of the value that picks the regime; 1 by default. */
  readonly delay?: number;
  /** The least share of the observations that the search leaves to each regime; 0.1 by default. */
  readonly trim?: number;
}

/** The parameter names of `threshold`. */
export type ThresholdName = "threshold" | `${"low" | "high"}${"Constant" | `Ar${number}`}` | "sigma2";

const DEFAULT_TRIM = 0.1;

/** Steps thrown away, so that a simulation forgets where it began. */
const BURN_IN = 1000;

function pass({ skeleton, sd, lags }: Dynamics, given: Float64Array, { memory = [], predictions }: PassRequest): Pass {
  const past = recall(memory);
  const values = new Float64Array(past.length + given.length);
  values.set(past);
  values.set(given, past.length);
  predictions?.mean.fill(Number.NaN);
  predictions?.sd.fill(Number.NaN);
  const rows = predictableRows(values, lags);
  let observations = 0;
  let squares = 0;
  for (const t of rows) {
    if (t < past.length || t === values.length) continue;
    const mean = skeleton(values, t);
    if (predictions) {
      predictions.mean[t - past.length] = mean;
      predictions.sd[t - past.length] = sd;
    }
    if (Number.isNaN(values[t])) continue;
    observations++;
    squares += ((values[t] - mean) / sd) ** 2;
  }
  return {
    logLikelihood: sd > 0 ? -0.5 * (observations * Math.log(2 * Math.PI * sd * sd) + squares) : -Infinity,
    observations,
    // The process is Markov in a full window of values, so nothing before the last such window matters.
    memory: remember(values.subarray(Math.max((rows.at(-1) ?? values.length) - lags, 0))),
  };
}

/**
 * A two-regime autoregression. When y[t − delay] ≤ `threshold`, y[t] = lowConstant + Σ lowArᵢ y[t − i] + ε, of order
 * `low`; otherwise the same with the `high` parameters. ε has the variance `sigma2`.
 * It is fitted by least squares over the observed thresholds, and forecast by simulation.
 *
 * @example
 * fit(threshold(2, 2, { delay: 2 }), lynx).parameters.threshold
 */
export function threshold(low: number, high: number = low, options: ThresholdOptions = {}): Model<ThresholdName> {
  checkWhole("The low regime's order", low, 0, LIMITS.order);
  checkWhole("The high regime's order", high, 0, LIMITS.order);
  checkOptions("threshold", options, ["delay", "trim"]);
  const delay = checkWhole("delay", options.delay ?? 1, 1, LIMITS.order);
  const trim = checkBetween("trim", options.trim ?? DEFAULT_TRIM, 0, 0.5);
  const lags = Math.max(low, high, delay);
  const names = [
    ["lowConstant", ...numbered("lowAr", low)],
    ["highConstant", ...numbered("highAr", high)],
  ] as const;
  const regimes: Regimes = { names, delay, lags, trim };
  const dynamics = (values: Values): Dynamics => ({
    skeleton: skeletonOf(regimes, values),
    sd: Math.sqrt(values.sigma2),
    lags,
  });
  return defineModel<string>({
    name: "threshold",
    formula: `threshold(${low}, ${high}, delay=${delay}${trim === DEFAULT_TRIM ? "" : `, trim=${trim}`})`,
    parameters: { ...byName(["threshold", ...names.flat()], () => real()), sigma2: positive() },
    predictor: {
      run: (parameters, values, request) => pass(dynamics(parameters), values, request),
      forecast: (parameters, memory, request) => forecastByPaths(dynamics(parameters), recall(memory), request),
      simulate(parameters, { steps, random, memory }) {
        if (memory) return drawPath(dynamics(parameters), recall(memory), steps, random);
        const past = new Float64Array(lags).fill(parameters.threshold);
        return drawPath(dynamics(parameters), past, BURN_IN + steps, random).slice(BURN_IN);
      },
      estimator: {
        methods: ["least-squares", "mle"],
        estimate: (series, fixed) => estimateRegimes(regimes, series.values, fixed),
      },
    },
  }) as Model<ThresholdName>;
}
