import { seededRandom } from "@kalmar/numerics";
import { checkBetween, checkOptions, checkWhole } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { filterPass } from "../filter/pass.ts";
import { Trace } from "../filter/trace.ts";
import { missingRegressor } from "../model/effects.ts";
import type { Predictor } from "../model/predictor.ts";
import { timeAxis } from "../series/series.ts";
import { showTime } from "../series/timeline.ts";
import { type Horizon, type Request, requestOf } from "./horizon.ts";
import { Journey } from "./journey.ts";
import { predictorOf, predictorRows } from "./predictor.ts";
import { perChannel, type Setting } from "./setting.ts";
import { lastState } from "./state.ts";
import { forecastBand, untransform } from "./transform.ts";
import type { FilterState, Forecast, ForecastBand, Specified } from "./types.ts";

/** The options of `forecast`. With neither `steps` nor `at`, there is a step for each row of `inputs`, or one. */
export interface ForecastOptions extends Horizon {
  /** The interval's coverage; 0.95 by default. */
  readonly level?: number;
  /** For a model that forecasts by simulation. */
  readonly seed?: number;
}

/** The rows of a horizon that follows a filter's last state. */
export function futureOf(setting: Setting, state: FilterState, horizon: Horizon): Request {
  const request = requestOf(horizon, setting, setting.context.channels, state.time);
  const [first] = request.rows.time;
  if (first >= state.time) return request;
  const [asked, last] = [first, state.time].map((time) => showTime(setting, time));
  throw new KalmarError(
    "bad-option",
    `The time ${asked} is before the last row's, ${last}. Use smooth for times within the data.`,
  );
}

/** Refuses rows at which an effect is not known, because an input is missing. */
export function checkEffects({ regressors, effects }: Journey): void {
  effects.forEach((effect, j) => {
    const row = effect.findIndex(Number.isNaN);
    if (row >= 0) throw missingRegressor(regressors[j], row);
  });
}

/** The error for a result that depends on a state which the data have left unknown. */
export function stillDiffuse({ model }: Setting): KalmarError {
  return new KalmarError(
    "too-few-observations",
    `There are too few observations to identify the states of ${model.formula} that this needs.`,
  );
}

function byPredictor(
  setting: Setting,
  predictor: Predictor,
  state: FilterState,
  request: Request,
  level: number,
  seed: number,
): ForecastBand {
  const { model, parameters, context, transform } = setting;
  const { time, places = [] } = predictorRows(model, request.rows, context, state);
  const outlook = predictor.forecast(parameters, state.memory[0], {
    steps: time.length - 1,
    level,
    random: seededRandom(seed),
  });
  const pick = (all: Float64Array): Float64Array => Float64Array.from(request.order, (row) => all[places[row] - 1]);
  const [lower, upper] = [outlook.lower, outlook.upper].map((all) => pick(all).map((x) => untransform(x, transform)));
  return { ...forecastBand({ mean: pick(outlook.mean), sd: pick(outlook.sd) }, level, transform), lower, upper };
}

/**
 * Future observations with their intervals, on the data's scale. Observation noise is in `sd`; the uncertainty of the
 * parameters is not.
 *
 * @example
 * forecast(found, { steps: 12, level: 0.8 }).upper
 */
export function forecast(specified: Specified, options: ForecastOptions = {}): Forecast {
  checkOptions("forecast", options, ["steps", "at", "level", "inputs", "seed"]);
  const level = checkBetween("level", options.level ?? 0.95, 0, 1);
  const seed = checkWhole("seed", options.seed ?? 1);
  const [setting, state] = lastState("forecast", specified);
  const unsaid =
    options.steps === undefined && options.at === undefined && Object.keys(options.inputs ?? {}).length === 0;
  const request = futureOf(setting, state, unsaid ? { steps: 1 } : options);
  const axis = timeAxis(request.time, setting.calendar);
  const predictor = predictorOf(setting.model);
  if (predictor) return { ...axis, ...byPredictor(setting, predictor, state, request, level, seed), level };

  const journey = new Journey(setting, request.rows, state);
  checkEffects(journey);
  const departure = journey.depart(false);
  const { blind, plan } = departure.course;
  const trace = new Trace(departure.course, false);
  const { diffuse } = filterPass(departure, "covariance", trace);
  const bands = perChannel(setting.context, (channel) => {
    const [mean, sd] = [new Float64Array(request.time.length), new Float64Array(request.time.length)];
    request.order.forEach((row, k) => {
      const place = journey.placeOf(row);
      if (blind.has(place)) throw blind.get(place);
      mean[k] = trace.mean[place * plan.channels + channel] + journey.baseline(row, channel);
      sd[k] = Math.sqrt(Math.max(trace.variance[place * plan.channels + channel], 0));
      if (Number.isFinite(mean[k] + sd[k])) return;
      if (diffuse.active) throw stillDiffuse(setting);
      throw new KalmarError(
        "limit-exceeded",
        `The forecast grows beyond the range of numbers by the time ${axis.time[k]}.`,
      );
    });
    return forecastBand({ mean, sd }, level, setting.transform);
  });
  return { ...axis, ...bands, level };
}
