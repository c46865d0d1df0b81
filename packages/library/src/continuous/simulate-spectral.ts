import {
  checkChoice,
  checkedSystem,
  checkLimit,
  checkOptions,
  checkSpecified,
  checkWhole,
  GRID_TOLERANCE,
  type Horizon,
  historyOf,
  KalmarError,
  LIMITS,
  momentsOf,
  offsetsOf,
  requestOf,
  type Simulated,
  type Specified,
  settingOf,
  timeAxis,
  untransform,
} from "@kalmar/core";
import { indices, seededRandom } from "@kalmar/numerics";
import { addHarmonics, harmonicsOf } from "./harmonics.ts";

/** The options of `simulateSpectral`. With neither `steps` nor `at`, the times are those of the series. */
export interface SimulateSpectralOptions extends Pick<Horizon, "steps" | "at"> {
  /** `"sun-chaika"`, the default, is exactly normal. `"rice"` has fixed amplitudes, and is nearly so. */
  readonly method?: "rice" | "sun-chaika";
  /** The sinusoids for each part of the model; 1000 by default. */
  readonly harmonics?: number;
  readonly seed?: number;
  /** The number of independent draws. */
  readonly paths?: number;
}

const MOST_HARMONICS = 100_000;
/** Cosines in one call: some minutes' work. */
const MOST_TERMS = 1e10;

/** The times from the first, with each gap made a whole number of steps, as a discrete model takes them. */
function onGrid(time: Float64Array, step: number, formula: string): Float64Array {
  let place = 0;
  return time.map((t, k) => {
    const gap = (t - (time[k - 1] ?? t)) / step;
    place += Math.round(gap);
    if (Math.abs(gap - Math.round(gap)) <= GRID_TOLERANCE) return place * step;
    throw new KalmarError(
      "off-grid",
      `${formula} is discrete, so its times must lie on a grid. For any times, use carma.`,
    );
  });
}

/**
 * Draws from a stationary model of one channel as a sum of sinusoids with random phases, at any times. Unlike those of
 * `simulate`, the paths have the model's autocovariance only nearly, the better the more `harmonics`.
 *
 * @example
 * simulateSpectral(fit(carma(2, 1), { time, values }), { method: "rice", at: [0, 0.3, 1.7], seed: 7 }).values
 */
export function simulateSpectral(specified: Specified, options: SimulateSpectralOptions = {}): Simulated {
  checkOptions("simulateSpectral", options, ["steps", "at", "method", "harmonics", "seed", "paths"]);
  checkSpecified("simulateSpectral", specified);
  const method = checkChoice("spectral method", options.method ?? "sun-chaika", ["rice", "sun-chaika"]);
  const count = checkWhole("The number of harmonics", options.harmonics ?? 1000, 1, MOST_HARMONICS);
  const paths = checkWhole("The number of paths", options.paths ?? 1, 1, LIMITS.horizon);
  const random = seededRandom(checkWhole("seed", options.seed ?? 1));
  const history = specified.series && historyOf("simulateSpectral", specified);
  const { steps, at = steps === undefined ? history?.time : undefined } = options;
  const known = history ? settingOf(specified, history) : specified;
  const { time, rows } = requestOf({ steps, at }, known, ["value"], known.context?.origin ?? 1, 0);
  checkLimit("The number of values drawn", time.length * paths, LIMITS.cells);
  checkLimit("The number of values times harmonics", time.length * paths * count, MOST_TERMS);

  const { model, parameters, context, transform } = settingOf(specified, history ?? rows);
  const system = checkedSystem(model, parameters, context);
  const moments = momentsOf(system, context.step);
  if (model.parts.some(({ definition }) => definition.effects) || system.parts.some(({ control }) => control)) {
    throw new KalmarError("unsupported", `${model.formula} has regressors or controls, which only simulate takes.`);
  }
  const parts = moments.signals.map((signal) => ({
    times: signal.continuous ? time : onGrid(time, context.step, model.formula),
    harmonics: harmonicsOf({ ...moments, signals: [signal], whiteVariance: 0 }, count),
  }));
  const [mean] = offsetsOf(system, parameters);
  const drawn = indices(paths).map(() => {
    const path = new Float64Array(time.length);
    for (const { times, harmonics } of parts) addHarmonics(path, times, harmonics, method === "sun-chaika", random);
    return path.map((y) => untransform(mean + y + Math.sqrt(moments.whiteVariance) * random.normal(), transform));
  });
  return { ...timeAxis(time, rows.calendar), values: drawn[0], ...(options.paths !== undefined && { paths: drawn }) };
}
