import { checkLevel, seasonOf } from "@kalmar/analysis";
import {
  type Calendar,
  channelOf,
  checkLimit,
  checkModel,
  checkOptions,
  checkWhole,
  contextOf,
  type Fit,
  type Forecast,
  forecast,
  gridPlaces,
  KalmarError,
  LIMITS,
  type Model,
  type PerChannel,
  perChannel,
  readSeries,
  type Series,
  type SeriesInput,
  type Supervisor,
  sampling,
  selectRows,
  showTime,
  supervise,
  timeAxis,
  update,
} from "@kalmar/core";
import { indices, normalQuantile } from "@kalmar/numerics";
import { type AutoFitOptions, autoOptions, chooseModel } from "../auto/auto-fit.ts";
import { FIT_OPTIONS, type FitOptions, Fitter } from "../fit.ts";
import { type Accuracy, accuracyByStep, accuracyOf, naiveErrors, type Outcome } from "./accuracy.ts";

/** The options of `backtest`. Those of `fit`, or with `"auto"` those of `autoFit`, go to every estimation. */
export interface BacktestOptions extends FitOptions, AutoFitOptions {
  /** How far each forecast goes, in steps of the grid, or in rows off a grid; 1 by default. */
  readonly steps?: number;
  /** The rows before the first forecast: by default half of them, or all but the last 100 if that is more. */
  readonly initial?: number;
  /** The rows from one origin to the next; 1 by default. */
  readonly every?: number;
  /** Estimate on only this many of the latest rows. By default all earlier rows are used. */
  readonly window?: number;
  /** Estimate at every `refit`-th origin, and only take in the new rows between; 1 by default. 0 estimates once. */
  readonly refit?: number;
  /** The intervals' coverage; 0.95 by default. */
  readonly level?: number;
}

/** One channel's results. */
export interface BacktestScores {
  /** [origin][step − 1]: the actual value less the forecast's mean; `NaN` where there is no value. */
  readonly errors: Float64Array[];
  /** Indexed by step − 1. */
  readonly byStep: Accuracy<Float64Array>;
  readonly overall: Accuracy;
}

/** The result of `backtest`. */
export type Backtest = PerChannel<BacktestScores> & {
  /** The time of the last row that each forecast could see. */
  readonly origin: Float64Array | string[];
  readonly timeUnit?: Calendar["unit"];
  /** The formula of the model at each origin. */
  readonly models: readonly string[];
  readonly level: number;
  /** False if the time limit ran out before the last origin. */
  readonly complete: boolean;
  readonly warnings: readonly string[];
};

const OWN_OPTIONS = ["steps", "initial", "every", "window", "refit", "level", "period"];

function rowsBetween(series: Series, first: number, end: number): Series {
  return selectRows(
    series,
    indices(end - first).map((k) => first + k),
  );
}

function estimator(model: Model | "auto", options: BacktestOptions, supervisor: Supervisor): (rows: Series) => Fit {
  const { steps, initial, every, window, refit, level, ...rest } = options;
  const settings = { information: "none" as const, ...rest };
  if (model === "auto") return (rows) => chooseModel(rows, settings, supervisor);
  checkModel(model);
  return (rows) => {
    const fitter = new Fitter(rows, settings, supervisor);
    return fitter.run(fitter.taskFor(model));
  };
}

/** One channel's forecasts beside its values in the rows `ahead`, whose error bars widen the intervals. */
function outcomesOf(
  made: Forecast,
  ahead: Series,
  channel: number,
  steps: readonly number[],
  naive: number,
): Outcome[] {
  const width = ahead.channels.length;
  const band = made.channels?.[ahead.channels[channel]] ?? made;
  return steps.flatMap((step, k) => {
    const [actual, error, mean] = [
      ahead.values[k * width + channel],
      ahead.errors?.[k * width + channel],
      band.mean[k],
    ];
    if (Number.isNaN(actual)) return [];
    const reach = error && normalQuantile((1 + made.level) / 2) * Math.hypot(band.sd[k], error);
    const [lower, upper] = reach ? [mean - reach, mean + reach] : [band.lower[k], band.upper[k]];
    return { step, actual, mean, lower, upper, naive };
  });
}

function scoresOf(byOrigin: readonly Outcome[][], steps: number, level: number): BacktestScores {
  const errors = byOrigin.map((outcomes) => {
    const row = new Float64Array(steps).fill(Number.NaN);
    for (const { step, actual, mean } of outcomes) row[step - 1] = actual - mean;
    return row;
  });
  const all = byOrigin.flat();
  return { errors, byStep: accuracyByStep(all, steps, level), overall: accuracyOf(all, level) };
}

/**
 * Forecasts from a rolling origin, each made from the earlier rows alone, with their errors and their intervals'
 * coverage. With `"auto"` the model is chosen afresh at each estimation. Inputs take the values that they came to have.
 *
 * @example
 * backtest(arima(0, 1, 1), values, { steps: 4 }).byStep.rmse
 */
export function backtest(model: Model | "auto", input: SeriesInput, options: BacktestOptions = {}): Backtest {
  checkOptions("backtest", options, [
    ...new Set([...OWN_OPTIONS, ...(model === "auto" ? autoOptions() : FIT_OPTIONS)]),
  ]);
  const supervisor = supervise(options);
  const estimate = estimator(model, options, supervisor);
  const series = readSeries(input);
  const { time, channels } = series;
  const n = time.length;
  const steps = checkWhole("steps", options.steps ?? 1, 1, LIMITS.horizon);
  const window = checkWhole("window", options.window ?? n, 1);
  const initial = checkWhole("initial", options.initial ?? Math.max(Math.ceil(n / 2), n - 100, options.window ?? 0), 1);
  const every = checkWhole("every", options.every ?? 1, 1);
  const refit = checkWhole("refit", options.refit ?? 1);
  const level = checkLevel(options.level);
  const { grid, repeatedRow } = sampling(series);
  const regular = grid && repeatedRow === undefined;
  const places = regular ? gridPlaces(time, grid.step) : indices(n);
  if (initial >= n || places[n - 1] - places[initial - 1] < steps) {
    throw new KalmarError(
      "too-few-observations",
      `The series has ${n} rows, too few to fit on ${initial} and check ${steps} step${steps > 1 ? "s" : ""} ahead. Lower initial or steps.`,
    );
  }
  checkLimit("The number of forecasts", Math.ceil((n - initial) / every) * steps * channels.length, LIMITS.horizon);
  const season = checkWhole("The period", options.period ?? (regular ? seasonOf(series) : 1), 1);
  const naive = channels.map((_, c) => naiveErrors(places, channelOf(series.values, c, channels.length), season));

  const runs: { origin: number; model: string; outcomes: Outcome[][] }[] = [];
  const [failures, unconverged]: string[][] = [[], []];
  let current: Fit | undefined;
  for (let end = initial; end < n && !(current && supervisor.expired()); end += every) {
    const first = Math.max(end - window, 0);
    const when = showTime(series, time[end - 1]);
    let fresh: Fit | undefined;
    try {
      if (!current || runs.length % refit === 0) fresh = estimate(rowsBetween(series, first, end));
    } catch (error) {
      if (!(error instanceof KalmarError) || error.code === "aborted") throw error;
      if (current) failures.push(`${when}: ${error.message}`);
      else if (error.code !== "too-few-observations") throw error;
      else
        throw new KalmarError(
          error.code,
          `${error.message} The first fit has only ${end - first} of its rows; raise initial.`,
        );
    }
    if (fresh && current && supervisor.expired()) break;
    if (fresh && !fresh.converged) unconverged.push(when);
    const known: Fit = fresh ?? update(current as Fit, rowsBetween(series, end - every, end));
    current = known;
    const reach = indices(Math.min(steps, n - end)).map((k) => places[end + k] - places[end - 1]);
    const within = reach.filter((step) => step <= steps);
    const ahead = rowsBetween(series, end, end + within.length);
    const made =
      within.length > 0 && forecast(known, { at: ahead.time, inputs: ahead.inputs, level, seed: options.seed });
    const outcomes = channels.map((_, c) => (made ? outcomesOf(made, ahead, c, within, naive[c](first, end)) : []));
    runs.push({ origin: time[end - 1], model: known.model.formula, outcomes });
  }

  const complete = initial + runs.length * every >= n;
  const warnings = [
    !complete && `The time limit ran out after ${runs.length} origins.`,
    unconverged.length > 0 &&
      `The search did not converge at ${unconverged.length} origins, the first at ${unconverged[0]}.`,
    failures.length > 0 &&
      `At ${failures.length} origins the fit failed, and the one before was kept. At ${failures[0]}`,
  ].filter((warning) => typeof warning === "string");
  const { time: origin, ...unit } = timeAxis(
    Float64Array.from(runs, (run) => run.origin),
    series.calendar,
  );
  const scores = perChannel(contextOf(series), (c) =>
    scoresOf(
      runs.map((run) => run.outcomes[c]),
      steps,
      level,
    ),
  );
  return { origin, ...unit, models: runs.map((run) => run.model), ...scores, level, complete, warnings };
}
