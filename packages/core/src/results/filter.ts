import { checkOptions } from "../checks.ts";
import { everyForm } from "../filter/every-form.ts";
import type { FilterForm } from "../filter/form.ts";
import { type FormMaker, filterPass, likelihoodOf, plainForms } from "../filter/pass.ts";
import { nestedCovariances, nestedStates, Trace } from "../filter/trace.ts";
import { checkLimit, LIMITS } from "../limits.ts";
import type { Predictor } from "../model/predictor.ts";
import { type Series, type SeriesInput, timeAxis } from "../series/series.ts";
import { Journey, unidentifiedWarnings } from "./journey.ts";
import { once, withLazyFields } from "./lazy.ts";
import { notLinear, predictorOf, predictorRows } from "./predictor.ts";
import { historyOf, perChannel, type Setting, settingOf } from "./setting.ts";
import type { Filtered, Predicted, Specified } from "./types.ts";

/** The options of `filter`. */
export interface FilterOptions {
  /** The rows to filter, if not the fit's own. */
  readonly series?: SeriesInput;
  /** By default the covariance form, and the square-root form where that would lose accuracy. */
  readonly form?: FilterForm;
  /** With `false`, the state and its covariance are left out, which saves their time and memory. */
  readonly states?: boolean;
}

function filterByPredictor(
  { model, parameters, context, calendar }: Setting,
  predictor: Predictor,
  series: Series,
): Filtered {
  const { values, places } = predictorRows(model, series, context);
  const predictions = { mean: new Float64Array(values.length), sd: new Float64Array(values.length) };
  const { logLikelihood, observations } = predictor.run(parameters, values, { predictions });
  const [mean, sd] = [predictions.mean, predictions.sd].map((all) =>
    places ? series.time.map((_, k) => all[places[k]]) : all,
  );
  const residuals = series.values.map((y, k) => (y - mean[k]) / sd[k]);
  return {
    ...timeAxis(series.time, calendar),
    mean,
    sd,
    residuals,
    logLikelihood,
    observations,
    state: [],
    covariance: [],
    warnings: [],
  };
}

function channelPredictions(
  journey: Journey,
  trace: Trace,
  blind: ReadonlyMap<number, unknown>,
  channel: number,
): Predicted {
  const { time, values, errors, channels } = journey.rows;
  const direct = channels.length === 1 && !journey.timeline.places;
  const column = (): Float64Array => new Float64Array(time.length);
  const {
    mean,
    variance: sd,
    residuals,
  } = direct ? trace : { mean: column(), variance: column(), residuals: column() };
  if (direct && !errors && blind.size === 0 && journey.effects.length === 0) {
    const [offset] = journey.data.offsets;
    for (let k = 0; k < time.length; k++) {
      mean[k] += offset;
      sd[k] = sd[k] < 0 ? 0 : Math.sqrt(sd[k]);
    }
    return { mean, sd, residuals };
  }
  for (let k = 0; k < time.length; k++) {
    const place = journey.placeOf(k);
    const from = place * channels.length + channel;
    const own = k * channels.length + channel;
    const error = errors && !Number.isNaN(values[own]) ? errors[own] : 0;
    mean[k] = trace.mean[from] + journey.baseline(k, channel);
    sd[k] = Math.sqrt(Math.max(trace.variance[from] + error * error, 0));
    residuals[k] = trace.residuals[from];
    if (blind.size > 0 && blind.has(place)) mean[k] = sd[k] = Number.NaN;
  }
  return { mean, sd, residuals };
}

/** The warning for rows at which an input is missing together with the value. */
export function blindWarnings(journey: Journey, blind: ReadonlyMap<number, unknown>): string[] {
  if (blind.size === 0 && journey.effects.length === 0) return [];
  const rows = journey.rows.time.filter(
    (_, k) => blind.has(journey.placeOf(k)) || Number.isNaN(journey.baseline(k, 0)),
  ).length;
  return rows > 0
    ? [`An input is missing together with the value in ${rows} rows, so the signal is left missing there.`]
    : [];
}

function filterBy(make: FormMaker, specified: Specified, options: FilterOptions): Filtered {
  const series = historyOf("filter", specified, options.series, true);
  const setting = settingOf(specified, series);
  const predictor = predictorOf(setting.model);
  if (predictor && options.form !== undefined) throw notLinear(setting.model, "forms of the Kalman filter");
  if (predictor) return filterByPredictor(setting, predictor, series);

  const { states = true } = options;
  const journey = new Journey(setting, series);
  const { result, course, warnings } = journey.travel(options.form, states, (departure, form) => {
    const { count, plan } = departure.course;
    if (states)
      checkLimit(
        "The number of state covariances (states: false leaves them out)",
        count * (plan.size + 4) ** 2,
        LIMITS.cells,
      );
    const trace = new Trace(departure.course, states);
    return { trace, ...filterPass(departure, form, trace, make) };
  });
  const { trace, diffuse, singularSteps } = result;
  if (singularSteps > 0)
    warnings.push(`The model leaves no variance for ${singularSteps} values, so they were passed over.`);
  const { size } = course.plan;
  const { places } = journey.timeline;
  const filtered = {
    ...timeAxis(series.time, setting.calendar),
    ...perChannel(setting.context, (channel) => channelPredictions(journey, trace, course.blind, channel)),
    ...likelihoodOf(result, series.values.length - series.missing),
    warnings: [
      ...warnings,
      ...unidentifiedWarnings(course.plan, (i) => diffuse.reaches(i)),
      ...blindWarnings(journey, course.blind),
    ],
  };
  // Nested arrays cost more than the filter itself, so each is made when it is first read.
  return withLazyFields(filtered, {
    state: once(() => nestedStates(trace, size, places)),
    covariance: once(() => nestedCovariances(trace, size, places)),
  });
}

/** The one-step predictions and residuals alone, which is all that an estimator needs. */
export function predictionsOf(
  { model, parameters, context }: Specified,
  series: Series,
): Omit<Filtered, "state" | "covariance"> {
  return filterBy(plainForms, { model, parameters, context, calendar: series.calendar }, { series, states: false });
}

/**
 * The Kalman filter: each row's one-step prediction and standardised residual, and the state given the rows so far.
 * After a transform, all are on the transformed scale.
 *
 * @example
 * filter(found, { form: "square-root" }).state.at(-1)
 */
export function filter(specified: Specified, options: FilterOptions = {}): Filtered {
  checkOptions("filter", options, ["series", "form", "states"]);
  return filterBy(everyForm, specified, options);
}
