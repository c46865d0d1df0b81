import { seasonOf } from "@kalmar/analysis";
import {
  annotateFit,
  checkOptions,
  checkWhole,
  type Fit,
  inputColumn,
  KalmarError,
  LIMITS,
  quote,
  type Series,
  type SeriesInput,
  type Supervisor,
  sampling,
  supervise,
} from "@kalmar/core";
import { ar } from "@kalmar/model-arma";
import { estimatorFor } from "../estimators.ts";
import { FIT_OPTIONS, type FitOptions, Fitter } from "../fit.ts";
import { searchArima } from "./arima.ts";
import { Contest, searchFitter, withSelection } from "./contest.ts";
import { autoCarma } from "./continuous.ts";
import { findPattern, type Pattern } from "./pattern.ts";
import { searchVarma } from "./varma.ts";

/** The options of `autoFit`. */
export interface AutoFitOptions extends Omit<FitOptions, "fixed" | "start"> {
  /** The steps in a season, or 1 for none. By default it comes from the dates. */
  readonly period?: number;
  /** Input columns to regress on, with ARIMA errors. */
  readonly regressors?: readonly string[];
}

/** The keys of `AutoFitOptions`. */
export const autoOptions = (): string[] => [
  "period",
  "regressors",
  ...FIT_OPTIONS.filter((key) => key !== "fixed" && key !== "start"),
];

/** The step of a grid that is at least half full and has no time twice. */
function regularStep(series: Series): number | undefined {
  const { grid, repeatedRow } = sampling(series);
  const present = series.time.length - (series.channels.length > 1 ? 0 : series.missing);
  const [first, last] = [series.values.findIndex(Number.isFinite), series.values.findLastIndex(Number.isFinite)];
  const ends = series.channels.length > 1 ? 0 : series.time.length - (last - first + 1);
  return grid && repeatedRow === undefined && 2 * present >= grid.points - ends ? grid.step : undefined;
}

function checkRegressors(regressors: unknown, series: Series): readonly string[] {
  if (!Array.isArray(regressors)) {
    throw new KalmarError("bad-option", `regressors must be a list of input columns; got ${quote(regressors)}.`);
  }
  for (const name of regressors) inputColumn(series.inputs, name);
  return regressors;
}

function byPattern(fitter: Fitter, { model, fixed, reason }: Pattern, mean: FitOptions["mean"]): Fit {
  // Nothing is estimated, but a misspelt method is still an error.
  estimatorFor(fitter.taskFor(ar(1)));
  const fit = fitter.run({ ...fitter.shared, model, fixed, start: {}, method: "mle" });
  const overruled =
    mean === "zero" && fixed.mean ? ["The mean is part of that pattern, so it is not held at zero."] : [];
  return annotateFit(withSelection(fit, reason, []), { warnings: [reason, ...overruled, ...fit.warnings] });
}

function byContest(fitter: Fitter, contest: Contest, evidence: string): Fit {
  const fit = contest.winner(fitter);
  const candidates = contest.entrants;
  if (candidates.length <= 1) return withSelection(fit, evidence, candidates);
  const verdict = `${fit.model} has the lowest AICc${contest.passedOver() ? " of those not rejected" : ""}`;
  return withSelection(fit, `${evidence} Of ${candidates.length} models tried, ${verdict}.`, candidates);
}

/** `autoFit`, with its options' names checked, on a clock that is already running. */
export function chooseModel(input: SeriesInput, given: AutoFitOptions, supervisor: Supervisor): Fit {
  const { period: stated, regressors: names = [], ...options } = given;
  const fitter = new Fitter(input, options, supervisor);
  const { series } = fitter.shared;
  const period = stated === undefined ? seasonOf(series) : checkWhole("The period", stated, 1, LIMITS.states - 12);
  const regressors = checkRegressors(names, series);
  const step = regularStep(series);
  const several = series.channels.length > 1;
  if (regressors.length > 0 && (several || step === undefined)) {
    throw new KalmarError(
      "unsupported",
      'A model with regressors is chosen only for one channel on regular times. Name one, such as "car(1) + regression(x)".',
    );
  }
  if (several) {
    if (step !== undefined) return byContest(fitter, ...searchVarma(fitter, period, options.method));
    throw new KalmarError("off-grid", "A model for several channels is chosen only on regular times. Pick one column.");
  }

  const pattern = regressors.length === 0 && findPattern(series, step);
  if (pattern) return byPattern(fitter, pattern, options.mean);
  if (step === undefined) {
    if ((stated ?? 1) === 1) return autoCarma(fitter, options);
    throw new KalmarError(
      "off-grid",
      "A period counts steps of a grid, and these times are irregular. Name a model with periodic(period) in it.",
    );
  }

  const sample = searchFitter(fitter, options, period);
  const contest = new Contest(sample);
  const evidence = searchArima({ series: sample.shared.series, step, period, regressors }, contest);
  const basis = sample === fitter ? "" : `The choice rests on the last ${sample.original.time.length} rows. `;
  return byContest(fitter, contest, basis + evidence);
}

/**
 * Chooses a model and fits it: ARIMA on regular times, CARMA on irregular ones and VARMA for several channels.
 * A constant, a line or another exact pattern is continued. `details.selection` has the `reason` and the `candidates`.
 *
 * @example
 * forecast(autoFit(passengers, { period: 12, transform: "log" }), { steps: 12 })
 */
export function autoFit(series: SeriesInput, options: AutoFitOptions = {}): Fit {
  checkOptions("autoFit", options, autoOptions());
  return chooseModel(series, options, supervise(options));
}
