// What Whittle's criterion keeps of a series.
import { gridPlaces, KalmarError, type Task } from "@kalmar/core";
import { indices, meanOf, spreadOver } from "@kalmar/numerics";
import { type Lags, lagsFor, type Ordinates, ordinatesOf, type Stretch, stretchesOf } from "./ordinates.ts";

/** A series' periodogram, and the frequencies of it that count. */
export interface Sample {
  readonly mean: number;
  readonly lags: Lags;
  readonly stretches: readonly Stretch[];
  readonly ordinates: Ordinates;
  readonly used: readonly number[];
  /** Whether the times fill a grid, so that the ordinates are nearly independent. */
  readonly complete: boolean;
}

/** Taking out the sample mean takes out the power wherever the window has more than this share of its top. */
const MAIN_LOBE = 0.25;

/** δ(B) y at these places on a grid, missing wherever one of its terms is. */
function differenced(values: Float64Array, places: Uint32Array, delta: readonly number[]): Float64Array {
  const y = spreadOver(places, values);
  return Float64Array.from(places, (place) =>
    delta.reduce((total, c, lag) => (c === 0 ? total : total + c * (y[place - lag] ?? Number.NaN)), 0),
  );
}

function measure(task: Task, knownMean: number | undefined, delta: readonly number[] | undefined): Sample {
  const { series, context } = task;
  const places = context.onGrid ? gridPlaces(series.time, context.step) : undefined;
  // Gaps may be a little off the step, and a run of short ones would carry a row to its neighbour's place.
  const times = places ? Float64Array.from(places, (place) => place * context.step) : series.time;
  const all = places && delta ? differenced(series.values, places, delta) : series.values;
  const present = (column: Float64Array): Float64Array => column.filter((_, k) => !Number.isNaN(all[k]));
  const [time, values] = [present(times), present(all)];
  const mean = knownMean ?? meanOf(values);
  if (time.length < 8 || time[0] === time[time.length - 1]) {
    throw new KalmarError(
      "too-few-observations",
      `Whittle's method needs at least 8 observations, at different times; there are ${time.length}. Use the method mle.`,
    );
  }
  if (values.every((y) => y === values[0])) {
    throw new KalmarError(
      "degenerate-series",
      "The series is constant, so it has no periodogram for Whittle's method.",
    );
  }
  const lags = lagsFor(time, context.onGrid ? context.step : undefined);
  const errorVariances = series.errors
    ? present(series.errors).map((error) => error * error)
    : new Float64Array(time.length);
  const stretches = stretchesOf({ time, values: values.map((y) => y - mean), errorVariances }, lags);
  const ordinates = ordinatesOf(stretches, lags);
  const { window } = ordinates;
  const top = context.onGrid ? lags.count : lags.count / 2;
  const used = indices(top + 1).filter((j) => window[j] <= MAIN_LOBE * window[0]);
  const complete = context.onGrid && time[time.length - 1] - time[0] < (time.length - 0.5) * context.step;
  return { mean, lags, stretches, ordinates, used, complete };
}

/** The sample of a task, about a known mean or else its own, after the differencing `delta`. Its models share it. */
export function sampleOf(task: Task, knownMean?: number, delta?: readonly number[]): Sample {
  const key = JSON.stringify(["whittle", knownMean, delta]);
  if (!task.cache.has(key)) task.cache.set(key, measure(task, knownMean, delta));
  return task.cache.get(key) as Sample;
}
