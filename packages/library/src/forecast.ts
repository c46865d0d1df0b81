// Forecasts, with inputs whose future is itself a forecast.
import {
  checkLimit,
  checkOptions,
  checkSpecified,
  type Fit,
  type Forecast,
  forecastBand,
  forecast as forecastGivenInputs,
  type ForecastOptions as GivenOptions,
  inputColumn,
  isFit,
  isModel,
  KalmarError,
  type Model,
  own,
  predictorOf,
  quote,
  readTimes,
  regressorsOf,
  requestOf,
  type Specified,
  showTime,
  timeAxis,
  unknownName,
  update,
  withColumns,
  withoutEffects,
} from "@kalmar/core";
import { fit } from "./fit.ts";

/** The options of `forecast`. With neither `steps` nor `at`, there is a step for each row of `inputs`, or one. */
export interface ForecastOptions extends GivenOptions {
  /**
   * For an input whose future is not known: a model, which is fitted to that column, or a fit of it that ends where
   * the series does. Its uncertainty widens the intervals. Inputs are taken as independent of each other.
   */
  readonly inputModels?: Readonly<Record<string, Model | Fit>>;
}

/** The work grows with the square of the horizon. */
const MOST_TIMES = 2000;

function fitToColumn(name: string, model: Model, { series }: Fit): Fit {
  if (!series) {
    throw new KalmarError(
      "missing-input",
      `A loaded or updated fit holds no data for the model of ${quote(name)}. Give a fit of it, or its future values.`,
    );
  }
  const values = inputColumn(series.inputs, name);
  return fit(model, withColumns(series, { values, errors: undefined, channels: [name] }), { information: "none" });
}

function inputFit(name: string, given: Model | Fit, output: Fit): Fit {
  if (!isModel(given) && !(isModel(given?.model) && isFit(given))) {
    throw new KalmarError("bad-option", `inputModels needs a model or a fit for ${quote(name)}; got ${quote(given)}.`);
  }
  const found = isModel(given) ? fitToColumn(name, given, output) : given;
  if (predictorOf(found.model) || found.transform !== undefined || found.context.channels.length > 1) {
    throw new KalmarError("unsupported", `The model of ${quote(name)} must be linear, of one column, untransformed.`);
  }
  const [its, ours] = [found, output].map((each) => showTime(each, each.state.time));
  if (its === ours) return found;
  throw new KalmarError(
    "bad-option",
    `The fit of ${quote(name)} ends at ${its}; it must end with the series, at ${ours}.`,
  );
}

/**
 * For each time, the path that an input is expected to take after a surprise of one standard deviation there. The
 * surprises are independent, and between them they make up the whole error of its forecast.
 */
function* surprisedPaths(input: Fit, time: Float64Array, expected: Float64Array): Generator<Float64Array> {
  for (let k = 0, known = input; k < time.length; k++) {
    const seeing = (value: number): Fit => update(known, { time: [time[k]], values: [value] });
    const path = expected.slice();
    path[k] += forecastGivenInputs(known, { at: [time[k]] }).sd[0];
    if (k + 1 < time.length) path.set(forecastGivenInputs(seeing(path[k]), { at: time.subarray(k + 1) }).mean, k + 1);
    yield path;
    known = seeing(expected[k]);
  }
}

function withModelledInputs(
  output: Fit,
  models: Readonly<Record<string, Model | Fit>>,
  options: GivenOptions,
): Forecast {
  const { model, parameters, context, state } = output;
  const { steps, at, inputs: given = {}, level } = options;
  const unsaid = steps === undefined && at === undefined && Object.keys(given).length === 0;
  const { time, rows } = requestOf(unsaid ? { steps: 1 } : options, output, context.channels, state.time);
  checkLimit("The number of times in a forecast with input models", time.length, MOST_TIMES);
  if (time.some((t, k) => t <= (time[k - 1] ?? state.time))) {
    throw new KalmarError("bad-option", "With input models, the times of at must rise, from after the last row.");
  }
  const read = model.parts.flatMap(({ definition }) => definition.effects?.inputs ?? []);
  const modelled = Object.entries(models).map(([name, inputModel]) => {
    if (!read.includes(name)) throw unknownName("bad-option", "regression or transfer input", name, read);
    if (own(given, name)) throw new KalmarError("bad-option", `${quote(name)} has both future values and a model.`);
    const input = inputFit(name, inputModel, output);
    const [ownTime] = readTimes(timeAxis(time, output.calendar).time, input.calendar);
    return { name, input, ownTime, expected: forecastGivenInputs(input, { at: ownTime }).mean };
  });
  const inputs = { ...rows.inputs, ...Object.fromEntries(modelled.map(({ name, expected }) => [name, expected])) };
  const central = forecastGivenInputs({ ...output, transform: undefined }, { at: time, inputs, level });

  const lessEffects = (columns: typeof inputs): Float64Array =>
    withoutEffects(
      central.mean,
      regressorsOf(model, parameters, { time, inputs: columns }, context, state.memory),
      parameters,
    );
  const base = lessEffects(inputs);
  const variance = central.sd.map((sd) => sd * sd);
  for (const { name, input, ownTime, expected } of modelled) {
    for (const path of surprisedPaths(input, ownTime, expected)) {
      const moved = lessEffects({ ...inputs, [name]: path });
      for (let k = 0; k < time.length; k++) variance[k] += (moved[k] - base[k]) ** 2;
    }
  }
  return {
    ...central,
    ...forecastBand({ mean: central.mean, sd: variance.map(Math.sqrt) }, central.level, output.transform),
  };
}

/**
 * Future observations with their intervals, on the data's scale. Observation noise is in `sd`; the uncertainty of the
 * parameters is not.
 *
 * @example
 * forecast(found, { steps: 12, level: 0.8 }).upper
 * forecast(sales, { steps: 6, inputModels: { lead: arima(0, 1, 1) } })
 */
export function forecast(specified: Specified, options: ForecastOptions = {}): Forecast {
  checkOptions("forecast", options, ["steps", "at", "level", "inputs", "inputModels", "seed"]);
  const { inputModels = {}, ...rest } = options;
  if (
    typeof inputModels !== "object" ||
    inputModels === null ||
    isModel(inputModels) ||
    Object.hasOwn(inputModels, "logLikelihood")
  ) {
    throw new KalmarError("bad-option", "inputModels goes by the inputs' names, as in { price: arima(0, 1, 1) }.");
  }
  if (Object.keys(inputModels).length === 0) return forecastGivenInputs(specified, rest);
  checkSpecified("forecast", specified);
  if (isFit(specified)) return withModelledInputs(specified, inputModels, rest);
  throw new KalmarError("bad-option", "inputModels needs a fit. To keep your values, pass them to fit as fixed.");
}
