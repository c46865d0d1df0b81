import { seededRandom } from "@kalmar/numerics";
import { checkOptions, checkWhole } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { checkLimit, LIMITS } from "../limits.ts";
import { readSeries, type SeriesInput, timeAxis } from "../series/series.ts";
import { drawByPredictor, drawLinear, type Order } from "./draws.ts";
import { futureOf } from "./forecast.ts";
import { type Horizon, requestOf } from "./horizon.ts";
import { notLinear, predictorOf } from "./predictor.ts";
import { channelsOf, checkSpecified, historyOf, perChannel, settingOf } from "./setting.ts";
import { lastState } from "./state.ts";
import { untransform } from "./transform.ts";
import type { Simulated, Specified } from "./types.ts";

/** The options of `simulate`. With neither `steps` nor `at`, the times are those of the series. */
export interface SimulateOptions extends Horizon {
  readonly seed?: number;
  /** The number of independent draws. */
  readonly paths?: number;
  /**
   * Draw given the data. `steps` then go on from the last row, as forecast paths. At times within the data, the draws
   * are of the signal, with no observation noise.
   */
  readonly conditional?: boolean;
  /** The data to condition on, if not the fit's own. */
  readonly series?: SeriesInput;
  /** Give the states too. */
  readonly states?: boolean;
}

function orderOf(specified: Specified, options: SimulateOptions): Order {
  checkSpecified("simulate", specified);
  const { steps, at, inputs, conditional, series } = options;
  const unsaid = steps === undefined && at === undefined && Object.keys(inputs ?? {}).length === 0;
  const data = series ?? specified.series;
  const history = data !== undefined || (conditional && unsaid) ? historyOf("simulate", specified, series) : undefined;
  const horizon = unsaid && history ? { at: history.time, inputs: history.inputs } : { steps, at, inputs };
  const known = history ? settingOf(specified, history) : specified;
  if (!conditional) {
    const request = requestOf(
      horizon,
      known,
      known.context?.channels ?? channelsOf(specified),
      known.context?.origin ?? 1,
      0,
    );
    return {
      setting: history ? settingOf(specified, history) : settingOf(specified, request.rows),
      request,
      sample: history,
    };
  }
  if (history && horizon.at !== undefined) {
    const request = requestOf(horizon, known, history.channels, 0);
    if (request.rows.time[0] <= history.time[history.time.length - 1])
      return { setting: settingOf(specified, history), request, history };
  }
  const { model, parameters, transform, context, calendar } = specified;
  const [setting, state] = lastState(
    "A conditional simulation",
    series ? { model, parameters, transform, context, calendar, series: readSeries(series) } : specified,
  );
  return { setting, request: futureOf(setting, state, horizon), state };
}

/**
 * Exact draws from a model, at any times, on the data's scale. Unless they are `conditional`, they begin in the
 * model's initial law, with each diffuse state at its estimate from the series, or at zero if there is none.
 *
 * @example
 * simulate({ model: ar(1), parameters: { ar1: 0.8, sigma2: 1, mean: 0 } }, { steps: 100, seed: 7 }).values
 */
export function simulate(specified: Specified, options: SimulateOptions = {}): Simulated {
  checkOptions("simulate", options, ["steps", "at", "inputs", "seed", "paths", "conditional", "series", "states"]);
  const random = seededRandom(checkWhole("seed", options.seed ?? 1));
  const paths = checkWhole("The number of paths", options.paths ?? 1, 1, LIMITS.horizon);
  const order = orderOf(specified, options);
  const { setting, request } = order;
  checkLimit("The number of values drawn", request.rows.values.length * paths, LIMITS.cells);
  const predictor = predictorOf(setting.model);
  if (predictor && options.states) throw notLinear(setting.model, "states");
  const [values, states] = predictor
    ? [[drawByPredictor(order, predictor, paths, random)]]
    : drawLinear(order, paths, random, !!options.states);
  if (values.some((all) => all.some((path) => !path.every(Number.isFinite)))) {
    throw new KalmarError(
      "limit-exceeded",
      `A path of ${setting.model.formula} is not finite: it grows without bound, or an input is missing.`,
    );
  }
  return {
    ...timeAxis(request.time, request.rows.calendar),
    ...perChannel(setting.context, (c) => {
      const all =
        setting.transform === undefined
          ? values[c]
          : values[c].map((path) => path.map((x) => untransform(x, setting.transform)));
      return { values: all[0], ...(options.paths !== undefined && { paths: all }) };
    }),
    ...(options.states && { states }),
  };
}
