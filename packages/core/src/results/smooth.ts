import { indices } from "@kalmar/numerics";
import { checkOptions } from "../checks.ts";
import { KalmarError } from "../error.ts";
import type { Course, Departure } from "../filter/course.ts";
import type { FilterForm } from "../filter/form.ts";
import { missingRegressor } from "../model/effects.ts";
import { claimName } from "../model/model.ts";
import type { Predictor } from "../model/predictor.ts";
import { type Series, type SeriesInput, timeAxis } from "../series/series.ts";
import { rootProjectors } from "../smoother/by-root.ts";
import { observationErrors } from "../smoother/disturbances.ts";
import { smoothCourse } from "../smoother/smoother.ts";
import type { Smoothing, Target } from "../smoother/targets.ts";
import { maskUnidentified } from "../smoother/unidentified.ts";
import type { Plan } from "../system/plan.ts";
import { blindWarnings } from "./filter.ts";
import { type Horizon, requestOf } from "./horizon.ts";
import { Journey, unidentifiedWarnings } from "./journey.ts";
import { mergeRequest } from "./merge.ts";
import { notLinear, predictorOf, predictorRows } from "./predictor.ts";
import { historyOf, perChannel, type Setting, settingOf } from "./setting.ts";
import type { Smoothed, SmoothedSignal, Specified, Spread } from "./types.ts";

/** The options of `smooth`. `inputs` are needed at any of the times `at` that the series lacks. */
export interface SmoothOptions extends Pick<Horizon, "at" | "inputs"> {
  /** The rows to smooth, if not the fit's own. */
  readonly series?: SeriesInput;
  /** `"covariance"` or `"square-root"`. By default the first, and the second where that would lose accuracy. */
  readonly form?: FilterForm;
  /** Give the state and its covariance too. */
  readonly states?: boolean;
  /** Give the states, the disturbances and the lag-one covariances too. */
  readonly disturbances?: boolean;
  /** Split each stationary part into `root1`, `root2`, …, slowest first. */
  readonly byRoot?: boolean;
}

/** A target with its component's name; none for a whole signal. */
type Named = Target & { readonly name?: string };

function targetsOf({ spans, size, channels }: Plan, byRoot: boolean): Named[] {
  let roots = 0;
  const taken = new Set(spans.map(({ subsystem }) => subsystem.part.component));
  const components = spans.flatMap((span) => {
    const { from, to, subsystem } = span;
    const projectors = byRoot ? rootProjectors(span) : [];
    if (projectors.length === 0) return [{ from, to, name: subsystem.part.component }];
    return projectors.map((projector) => ({ from, to, projector, name: claimName(taken, `root${++roots}`) }));
  });
  if (byRoot && roots === 0)
    throw new KalmarError("unsupported", "byRoot needs a stationary part with constant matrices, such as car(p).");
  // A lone component is the signal too.
  const whole = components.length === 1 ? [] : [{ from: 0, to: size }];
  return indices(channels).flatMap((channel) => [...whole, ...components].map((target) => ({ ...target, channel })));
}

function smoothByPredictor(setting: Setting, predictor: Predictor, series: Series, options: SmoothOptions): Smoothed {
  const { model, parameters, context, calendar } = setting;
  if (!predictor.smooth) throw notLinear(model, "Kalman smoother. filter gives its one-step predictions");
  const refused = (["at", "form", "states", "disturbances", "byRoot"] as const).find((key) => options[key]);
  if (refused) throw notLinear(model, `smoother with the option ${refused}`);
  const { values, places } = predictorRows(model, series, context);
  const { components, ...signal } = predictor.smooth(parameters, values);
  const own = ({ mean, sd }: Spread): Spread =>
    places
      ? { mean: series.time.map((_, k) => mean[places[k]]), sd: series.time.map((_, k) => sd[places[k]]) }
      : { mean, sd };
  const named = Object.fromEntries(Object.entries(components).map(([name, spread]) => [name, own(spread)]));
  return { ...timeAxis(series.time, calendar), ...own(signal), components: named, warnings: [] };
}

/** A finished smoother, and the rows of it that are wanted. */
interface Outcome {
  readonly journey: Journey;
  readonly course: Course;
  readonly targets: readonly Named[];
  readonly found: Smoothing;
  /** Rows of the journey, and their places on its timeline. */
  readonly wanted: Int32Array;
  readonly places: Int32Array;
}

function signalOf({ journey, course, targets, found, wanted, places }: Outcome, channel: number): SmoothedSignal {
  const spreadOf = (t: number): Spread => {
    const [mean, sd] = [new Float64Array(places.length), new Float64Array(places.length)];
    const [means, variances] = [found.means[t], found.variances[t]];
    for (let k = 0; k < places.length; k++) {
      const known = course.blind.size === 0 || !course.blind.has(places[k]);
      mean[k] = known ? means[places[k]] : Number.NaN;
      sd[k] = known ? Math.sqrt(Math.max(variances[places[k]], 0)) : Number.NaN;
    }
    return { mean, sd };
  };
  const own = indices(targets.length).filter((t) => targets[t].channel === channel);
  const components = new Map(
    own.flatMap((t) => (targets[t].name === undefined ? [] : [[targets[t].name, spreadOf(t)] as const])),
  );
  journey.regressors.forEach(({ part }, j) => {
    const { mean, sd } = components.get(part.component) ?? {
      mean: new Float64Array(places.length),
      sd: new Float64Array(places.length),
    };
    components.set(part.component, { mean: mean.map((x, k) => x + journey.effects[j][wanted[k]]), sd });
  });
  const { mean, sd } = spreadOf(own[0]);
  for (let k = 0; k < mean.length; k++) mean[k] += journey.baseline(wanted[k], channel);
  return { mean, sd, components: Object.fromEntries(components) };
}

/** The disturbances and lag-one covariances, for the step that follows each wanted row but the last. */
function stepsOf({ found, places }: Outcome): Pick<Smoothed, "lagCovariance" | "stateDisturbance"> {
  const steps = Array.from(places.subarray(0, -1), (place, k) => {
    if (places[k + 1] === place + 1) return found.steps[place];
    const wayOut = "Give at with every one of those times in order, the missing ones too, or leave disturbances out.";
    throw new KalmarError(
      "unsupported",
      `Disturbances belong to single steps of the model, but the times wanted skip some. ${wayOut}`,
    );
  });
  const covariance = steps.map((step) => step.covariance);
  const sd = covariance.map((matrix) => matrix.map((row, i) => Math.sqrt(Math.max(row[i], 0))));
  return {
    lagCovariance: steps.map(({ lag }) => lag),
    stateDisturbance: { mean: steps.map(({ mean }) => mean), sd, covariance },
  };
}

/**
 * The signal given all the data, without observation noise, and its components, which add up to it apart from any
 * `mean`. After a transform, all are on the transformed scale.
 *
 * @example
 * smooth(found, { at: [10, 10.5] }).components
 */
export function smooth(specified: Specified, options: SmoothOptions = {}): Smoothed {
  checkOptions("smooth", options, ["at", "inputs", "series", "form", "states", "disturbances", "byRoot"]);
  const series = historyOf("smooth", specified, options.series, true);
  const setting = settingOf(specified, series);
  const predictor = predictorOf(setting.model);
  if (predictor) return smoothByPredictor(setting, predictor, series, options);
  const { at, inputs, form, disturbances = false, byRoot = false } = options;
  if (form?.includes?.("information") || form === "condensed") {
    throw new KalmarError("bad-option", `The smoother has the forms "covariance" and "square-root"; got "${form}".`);
  }
  if (inputs && !at) throw new KalmarError("bad-option", "inputs go with at; the series has its own.");

  const request = at === undefined ? undefined : requestOf({ at, inputs }, setting, series.channels, 0);
  const merged = request && mergeRequest(setting, series, request);
  const journey = new Journey(setting, merged?.rows ?? series);
  const wanted = merged ? Int32Array.from(merged.wanted) : new Int32Array(series.time.length).map((_, k) => k);
  const states = disturbances || (options.states ?? false);
  const { result, course, warnings } = journey.travel(form, states || byRoot, (departure: Departure, chosen) => {
    const targets = targetsOf(departure.course.plan, byRoot);
    const found = smoothCourse(departure, chosen, {
      targets,
      states,
      disturbances,
    });
    return { departure, targets, found, totals: found.totals };
  });
  const { departure, targets, found } = result;
  const places = journey.timeline.places ? wanted.map((row) => journey.placeOf(row)) : wanted;
  for (const row of merged?.wanted ?? []) {
    const lacking = journey.effects.findIndex((effect) => Number.isNaN(effect[row]));
    if (lacking >= 0) throw missingRegressor(journey.regressors[lacking], row);
    if (course.blind.has(journey.placeOf(row))) throw course.blind.get(journey.placeOf(row));
  }
  const errors = disturbances
    ? Array.from(places, (place) => observationErrors(course, place, found.state[place], found.covariance[place]))
    : [];
  const unknown = maskUnidentified(departure, targets, found);
  const outcome = { journey, course, targets, found, wanted, places };
  const errorOf = (c: number): Spread => ({
    mean: Float64Array.from(errors, (row) => row[c][0]),
    sd: Float64Array.from(errors, (row) => Math.sqrt(Math.max(row[c][1], 0))),
  });
  return {
    ...timeAxis(request?.time ?? series.time, setting.calendar),
    ...perChannel(setting.context, (c) => ({
      ...signalOf(outcome, c),
      ...(disturbances && { observationDisturbance: errorOf(c) }),
    })),
    ...(states && {
      state: Array.from(places, (k) => found.state[k]),
      covariance: Array.from(places, (k) => found.covariance[k]),
    }),
    ...(disturbances && stepsOf(outcome)),
    warnings: [
      ...warnings,
      ...unidentifiedWarnings(course.plan, (i) => unknown.has(i)),
      ...(merged ? [] : blindWarnings(journey, course.blind)),
    ],
  };
}
